"""Filing a notice, its receipt, and what follows it."""

import copy
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from claims import lifecycle, notices
from claims.deadlines.reconciler import Reconciler, needs_finding
from claims.dossier import Dossiers, load_dossiers
from claims.forms.notices import FollowUpForm, LateFindingForm, NoticeForm
from claims.models import Deadline, LateFinding, Notice
from claims.models.notices import OPENS
from claims.settling import slips
from claims.settling.reports import notice_receipt
from claims.upkeep.refresh import current_dossier
from policies.book.records import grouped, load_file
from policies.models import AcreageLine, Policy, Unit, compiled
from policies.models.compiled import Batch
from policies.models.locks import lock_policy
from policies.office.access import (
    FIELD_STAFF,
    Request,
    allow,
    may_read,
    may_work,
    refusal,
    unit_to_work,
    workable,
)
from policies.provisions import CaseError
from policies.provisions.basic.duties import NoticeKind, Party, Penalty
from policies.provisions.wording import clause
from policies.web.documents import pdf_response, render_pdf
from policies.web.forms import ConfirmForm
from policies.web.pages import form_page, posted, question

from .unmatched import find_unmatched

LinesByUnit = dict[int, list[AcreageLine]]

STARTING_VALUES = ("kind", "cause", "occurred_on")
FOLLOW_UPS = {
    "confirmed_at": ("Record the written confirmation", "Written confirmation received"),
    "contacted_at": ("Record the first contact", "Spoke with the insured"),
}


def _lines_of(policy_id: int) -> QuerySet[AcreageLine]:
    return AcreageLine.objects.filter(unit__policy=policy_id).only("unit_id", "acres", "planted_on")


def _policy_with_units(pk: int) -> tuple[Policy, list[Unit], LinesByUnit]:
    with Batch() as batch:
        policies = batch.rows(
            lambda pk: Policy.objects.filter(pk=pk).select_related("county", "policyholder"), pk
        )
        units = batch.rows(lambda pk: Unit.objects.filter(policy=pk).order_by("number"), pk)
        lines = batch.rows(_lines_of, pk)
    if not policies:
        raise Http404
    for unit in units:
        unit.policy = policies[0]
    return policies[0], units, grouped(lines, "unit_id")


def _question_dates(request: Request, filed: list[Notice], lines: LinesByUnit) -> None:
    """The unit's records are loaded only if a planting date says that there may be a slip."""
    discovered = filed[0].discovered_on
    plantings = [line.planted_on for notice in filed for line in lines[notice.unit_id]]
    if discovered and any(planted and planted > discovered for planted in plantings):
        file = load_file(filed[0].unit.policy_id)
        question(request, (slip for each in filed for slip in slips.of_a_notice(file, each)))


@allow(*FIELD_STAFF)
def new_notice(request: Request, pk: int) -> HttpResponse:
    policy, units, lines = _policy_with_units(pk)
    if not units:
        return render(request, "claims/no_units.html", {"policy": policy})
    wanted = request.GET.get("unmatched", "")
    taken = None
    if wanted.isdecimal():
        taken = find_unmatched(request, int(wanted))

    def save(form: NoticeForm) -> Notice:
        filed = notices.file_notice(
            Notice(**form.values()),
            units=form.chosen_units(),
            stated=form.stated(),
            by=request.user,
            is_separate=form.cleaned_data["is_separate"],
        )
        _question_dates(request, filed, lines)
        if taken:
            notices.close_unmatched(taken, by=request.user, filed=filed[0])
        return filed[0]

    initial: dict[str, Any] = {name: request.GET.get(name) for name in STARTING_VALUES}
    initial["units"] = request.GET.getlist("unit")
    form = NoticeForm(policy, units, lines, initial=initial, **posted(request))
    save_as_draft = None if taken else ("draft", "Save as a draft")
    if taken:
        form.start_from_unmatched(taken)
    return form_page(
        request,
        form,
        save,
        title="File a notice",
        subject=policy,
        back=policy,
        button="File the notice",
        other_button=save_as_draft,
        template="claims/notice_form.html",
        policy=policy,
        taken=taken,
        unit_ids=[unit.pk for unit in units],
        offline="notice",
    )


def _verdicts(dossiers: Dossiers, filed: list[Notice]) -> list[dict[str, Any]]:
    """For each unit: the deadlines that the notice answers, and the next one after them."""
    now = timezone.now()
    found = []
    for notice in filed:
        rows = [
            each for each in dossiers.deadlines[notice.unit_id] if each.state != Deadline.State.VOID
        ]
        own = [each for each in rows if each.notice_id == notice.pk and each.party == Party.INSURED]
        answered = [each for each in own if each.duty != "written_confirmation"]
        ahead = [each for each in rows if each.binding and each.is_pending and each not in answered]
        found.append(
            {
                "unit": notice.unit,
                "notice": notice,
                "deadlines": [(each, needs_finding(dossiers, each, now)) for each in answered],
                "lacks_date": not answered and notice.kind == NoticeKind.PREVENTED,
                "next": ahead[:3],
                "settled": [
                    claim
                    for claim in dossiers.claims_covering(notice.unit)
                    if claim.is_settled
                    and claim.kind == OPENS.get(NoticeKind(notice.kind))
                    and claim.state_since < (notice.entered_at or now)
                ],
            }
        )
    return found


@allow(*FIELD_STAFF)
def preview_notice(request: Request, pk: int) -> HttpResponse:
    """The deadline, as the dates are typed. Nothing is stored."""
    policy, units, lines = _policy_with_units(pk)
    form = NoticeForm(policy, units, lines, data=request.GET)
    verdicts = []
    form.is_valid()
    typed = Notice(pk=-1, **form.values())
    typed.causes = typed.causes or {"99": 100}  # the cause has no bearing on the deadline
    try:
        notices.check_notice(policy, typed)
        dossiers = load_dossiers([pk])
        trials = []
        for unit in map(dossiers.own, form.chosen_units()):
            trial = copy.copy(typed)
            trials.append(trial)
            trial.unit = unit
            unit.season = notices.season_after(unit, typed, form.stated())
            dossiers.notices[unit.pk].append(trial)
            Reconciler(dossiers, unit, timezone.now()).run()
        verdicts = [each for each in _verdicts(dossiers, trials) if each["deadlines"]]
    except (ValidationError, CaseError):
        pass  # the form says what is wrong when it is sent
    context = {"verdicts": verdicts, "zone": policy.county.zone, "is_preview": True}
    return render(request, "claims/verdicts.html", context)


def _filing(request: Request, filing: UUID) -> list[Notice]:
    """The notices of one filing. It is open to whoever took it, and those who work its units."""
    rows = Notice.objects.filter(filing=filing).order_by("unit__number")
    if request.method == "POST":
        policy_id = rows.values_list("unit__policy", flat=True).first()
        if policy_id:
            lock_policy(policy_id)
    related = ("unit__policy__county", "unit__policy__policyholder", "unit__adjuster", "entered_by")
    filed = list(rows.select_related(*related))
    if not filed:
        raise Http404
    may = may_read if request.method == "GET" else may_work
    took_it = filed[0].entered_by == request.user
    if request.method == "POST" and filed[0].received_at:
        took_it = False
    if not took_it and not any(may(request.user, notice.unit) for notice in filed):
        raise refusal(filed[0].unit)
    return filed


@allow(*FIELD_STAFF)
def receipt(request: Request, filing: UUID, as_pdf: bool = False) -> HttpResponse:
    filed = _filing(request, filing)
    policy = filed[0].unit.policy
    dossiers = current_dossier(policy.pk)
    document = notice_receipt(dossiers, filed)
    if as_pdf:
        return pdf_response(render_pdf(document), f"notice {policy.number}")
    theirs = workable(request.user, (notice.unit for notice in filed))
    context = {
        "notice": filed[0],
        "policy": policy,
        "document": document,
        "zone": policy.county.zone,
        "verdicts": _verdicts(dossiers, filed),
        "units": [notice.unit for notice in filed if notice.unit in theirs],
    }
    return render(request, "claims/receipt.html", context)


@allow(*FIELD_STAFF)
def edit_notice(request: Request, filing: UUID) -> HttpResponse:
    filed = _filing(request, filing)
    first = filed[0]
    policy = filed[0].unit.policy
    units = [notice.unit for notice in filed]
    lines = grouped(compiled.rows(_lines_of, policy.pk), "unit_id")

    def save(form: NoticeForm) -> None:
        notices.revise_notice(filed, form.values(), stated=form.stated(), by=request.user)
        _question_dates(request, filed, lines)

    options: dict[str, Any]
    if first.received_at:
        options = {"title": "Correct the notice", "button": "Save", "edits": True, "asks_why": True}
    else:
        options = {
            "title": "Complete the draft",
            "button": "File the notice",
            "other_button": ("draft", "Keep as a draft"),
            "link": ("Discard this draft", reverse("notice-discard", args=[filing])),
        }
    return form_page(
        request,
        NoticeForm(policy, units, lines, notice=first, **posted(request)),
        save,
        subject=policy,
        back=first,
        **options,
    )


@allow(*FIELD_STAFF)
def discard_draft(request: Request, filing: UUID) -> HttpResponse:
    filed = _filing(request, filing)

    def save(form: ConfirmForm) -> Policy:
        notices.discard_draft(filed)
        return filed[0].unit.policy

    return form_page(
        request,
        ConfirmForm(**posted(request)),
        save,
        title="Discard this draft",
        lead="Its deadline goes with it. If there was real damage, file the notice instead.",
        subject=filed[0].unit.policy,
        back=filed[0],
        button="Discard",
    )


@allow(*FIELD_STAFF)
def follow_up(request: Request, filing: UUID, step: str) -> HttpResponse:
    filed = _filing(request, filing)
    policy = filed[0].unit.policy
    title, label = FOLLOW_UPS[step]
    return form_page(
        request,
        FollowUpForm(policy.county, label, getattr(filed[0], step), **posted(request)),
        lambda form: notices.record_follow_up(filed, step, form.cleaned_data["at"]),
        title=title,
        subject=policy,
        back=next((each.unit for each in filed if may_work(request.user, each.unit)), filed[0]),
        done="It is recorded.",
        edits=True,
        unit_ids=[notice.unit_id for notice in filed],
        offline="contact",
    )


@allow(*FIELD_STAFF)
def log_call(request: Request, pk: int) -> HttpResponse:
    """By the unit, since its notice may still be on the phone and have no address."""
    unit = unit_to_work(request, pk)

    def save(form: FollowUpForm) -> None:
        if not notices.record_first_contact(unit, form.cleaned_data["at"]):
            form.reply["done"] = "An earlier first contact was on file, and it stands."

    return form_page(
        request,
        FollowUpForm(unit.policy.county, "Spoke with the insured", None, **posted(request)),
        save,
        title="Log the call as first contact",
        subject=unit,
        back=unit,
        done="The first contact is recorded.",
        offline="contact",
    )


@allow(*FIELD_STAFF)
def late_finding(request: Request, pk: int) -> HttpResponse:
    deadline = get_object_or_404(Deadline.objects.exclude(penalty=""), pk=pk)
    unit = unit_to_work(request, deadline.unit_id)
    finding = LateFinding.objects.filter(deadline=deadline).first() or LateFinding()
    finding.deadline = deadline
    deadline.unit = unit
    consequence = Penalty(deadline.penalty).label
    condition = "A late notice is not a denial. Only if the loss cannot be adjusted accurately"
    if deadline.penalty == Penalty.ALWAYS_FLOOR:
        condition = "With no timely notice"
    return form_page(
        request,
        LateFindingForm(list(unit.lines.order_by("pk")), instance=finding, **posted(request)),
        lambda form: lifecycle.record_late_finding(finding, by=request.user),
        title=f"Finding on a late notice: {deadline.title.lower()}",
        lead=f"{condition}, {consequence} ({clause(deadline.penalty_clause)}).",
        subject=unit,
        back=unit.claims.filter(state__in=("submitted", "second_review")).first() or unit,
        done="The finding is recorded.",
        edits=True,
    )
