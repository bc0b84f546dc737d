"""The letters that insureds are sent."""

import django_tables2 as tables
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from claims.accounts import letters
from claims.forms.accounts import FollowUpForm
from claims.models import Letter
from claims.visibility import claims_of
from policies.office.access import FIELD_STAFF, Request, allow
from policies.web import documents
from policies.web.lists import MINOR, DayColumn, list_page
from policies.web.pages import form_page, posted

from .claims import find_claim
from .lists import OfUnits, choice_filter


def find_letter(request: Request, pk: int, letter_id: int) -> Letter:
    return get_object_or_404(find_claim(request, pk).letters, pk=letter_id)


@allow(*FIELD_STAFF)
def letter_page(request: Request, pk: int, letter_id: int, as_pdf: bool = False) -> HttpResponse:
    letter = find_letter(request, pk, letter_id)
    if as_pdf:
        return documents.pdf_response(documents.render_pdf(letter.content), f"{letter} claim {pk}")
    return render(request, "claims/letter.html", {"letter": letter, "document": letter.content})


@allow(*FIELD_STAFF)
def follow_up(request: Request, pk: int, letter_id: int) -> HttpResponse:
    letter = find_letter(request, pk, letter_id)
    today = letter.claim.unit.policy.county.today()
    posted_on = today if letter.is_to_post else letter.posted_on
    initial = {"posted_on": posted_on, "arbitration_begun_on": letter.arbitration_begun_on}
    return form_page(
        request,
        FollowUpForm(initial=initial, **posted(request)),
        lambda form: letters.follow_up(letter, **form.cleaned_data),
        title=str(letter),
        subject=letter.claim,
        back=letter,
    )


class LetterFilters(OfUnits):
    policy_path = "claim__unit__policy"
    is_to_post = choice_filter("Still to post", [("True", "Yes"), ("False", "No")])
    subject = choice_filter("Kind", Letter.Subject.choices)


class LetterTable(tables.Table):
    subject = tables.Column("Letter", linkify=lambda record: record.get_absolute_url())
    dated = DayColumn()
    insured = tables.Column("Insured", accessor="claim__unit__policy__policyholder__name")
    claim_id = tables.Column("Claim", attrs=MINOR)
    delivery = tables.Column("Sent", orderable=False)
    arbitration_by = DayColumn()
    arbitration_begun_on = DayColumn("Begun on")


@allow(*FIELD_STAFF)
def letter_list(request: Request) -> HttpResponseBase:
    rows = Letter.objects.filter(claim__in=claims_of(request.user)).defer("content", "mail__body")
    return list_page(
        request,
        rows.select_related("claim__unit__policy__policyholder", "mail").order_by("-pk"),
        LetterTable,
        LetterFilters,
        title="Letters",
        empty="None yet. One is written whenever a claim is denied, reduced or pays nothing.",
    )
