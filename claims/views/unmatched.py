"""Taking a notice with no policy at hand, and finding its policy later."""

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from claims import notices
from claims.forms.notices import UnmatchedNoticeForm
from claims.models import UnmatchedNotice
from policies.book.underwriting import search
from policies.models import Policy
from policies.office.access import FIELD_STAFF, Request, allow, oversees
from policies.web.forms import ReasonForm
from policies.web.pages import form_page, posted

MOST_OFFERED = 20


def find_unmatched(request: Request, pk: int) -> UnmatchedNotice:
    notice = get_object_or_404(UnmatchedNotice.objects.select_related("taken_by"), pk=pk)
    if notice.taken_by != request.user and not oversees(request.user, notice.taken_by):
        raise PermissionDenied(f"This notice was taken by {notice.taken_by}.")
    return notice


@allow(*FIELD_STAFF)
def take(request: Request) -> HttpResponse:
    def save(form: UnmatchedNoticeForm) -> UnmatchedNotice:
        notices.take_unmatched(form.instance, by=request.user)
        notice: UnmatchedNotice = form.instance
        return notice

    return form_page(
        request,
        UnmatchedNoticeForm(**posted(request)),
        save,
        title="Take a notice without its policy",
        lead="Find the policy later. The notice keeps the time at which you received it.",
        back="home",
        button="Take the notice",
        done="The notice is taken. Now find its policy.",
        offline="unmatched",
    )


def _likely_policies(texts: list[str]) -> tuple[str, list[Policy]]:
    """The first of these texts that finds any, with what it finds."""
    policies = Policy.objects.select_related("policyholder", "county").order_by("-crop_year", "pk")
    for text in filter(None, texts):
        if found := list(search(policies, text)[:MOST_OFFERED]):
            return text, found
    return texts[0], []


@allow(*FIELD_STAFF)
def match(request: Request, pk: int) -> HttpResponse:
    notice = find_unmatched(request, pk)
    texts = [notice.policy_number, notice.insured, notice.insured.split()[-1]]
    if "q" in request.GET:
        texts = [request.GET["q"]]
    text, policies = _likely_policies(texts)
    context = {"notice": notice, "text": text, "policies": policies}
    return render(request, "claims/unmatched.html", context)


@allow(*FIELD_STAFF)
def close(request: Request, pk: int) -> HttpResponse:
    notice = find_unmatched(request, pk)

    def save(form: ReasonForm) -> None:
        notices.close_unmatched(notice, by=request.user, reason=form.cleaned_data["reason"])

    return form_page(
        request,
        ReasonForm(**posted(request)),
        save,
        title="Close it without filing",
        lead="If the policy is another company's, tell the insured to call their agent at once.",
        back=notice,
        button="Close it",
    )
