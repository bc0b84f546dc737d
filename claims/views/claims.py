"""A claim's page, its reports, and what the adjuster does with it."""

import json
import tempfile
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from appraisals import drawing, entries
from appraisals.records import evidence_on
from claims import lifecycle, review, timeline
from claims.dossier import Dossiers
from claims.forms.claims import ClaimDatesForm, StartForm, SubmitForm
from claims.models import Approval, Claim, Review, Settlement
from claims.settling import audit, slips, unit_checks
from claims.settling.cases import Reckoning, reckon
from claims.settling.checks import Checks, Weight
from claims.settling.signing import Signed, how_signed, is_for_this_claim
from claims.upkeep.refresh import current_dossier
from claims.weather import attaching
from policies.book.payees import assignees
from policies.models import compiled
from policies.models.compiled import Batch
from policies.models.locks import lock_accounts
from policies.office.access import FIELD_STAFF, Request, allow, may_work, unit_to_read, unit_to_work
from policies.office.staff import note_work
from policies.provisions.basic.case import ClaimKind
from policies.web import documents
from policies.web.forms import ConfirmForm, ReasonForm
from policies.web.pages import form_page, posted, question

from . import claim_panels


def find_claim(request: Request, pk: int, *, to_work: bool = False) -> Claim:
    claim = compiled.one_or_404(lambda pk: Claim.objects.filter(pk=pk), pk)
    find_unit = unit_to_work if to_work else unit_to_read
    unit = find_unit(request, claim.unit_id)
    if request.method == "POST":  # as it is now that its policy is locked
        claim = compiled.one_or_404(lambda pk: Claim.objects.filter(pk=pk), pk)
    claim.unit = unit
    return claim


def claim_on_account(request: Request, pk: int) -> Claim:
    """For a change to its account, whose lock must be taken before that of its own policy."""
    if request.method == "POST":
        holder = Claim.objects.filter(pk=pk).values_list("unit__policy__policyholder", flat=True)
        lock_accounts(list(holder))
    return find_claim(request, pk)


@allow(*FIELD_STAFF)
def claim_page(request: Request, pk: int) -> HttpResponse:
    found = find_claim(request, pk)
    now = timezone.now()
    dossiers = current_dossier(found.unit.policy_id)
    claim = dossiers.claim(found)
    claim.unit.adjuster = found.unit.adjuster
    with Batch() as batch:
        settlements = batch.rows(review.submissions, pk)
        reviews = batch.rows(_reviews, pk)
        evidence = batch.rows(evidence_on, claim.unit)
    for settlement in settlements:
        settlement.claim = claim
    reckoning = reckon(dossiers, claim, now)
    shown = claim_panels.shown_settlement(claim, settlements, reviews)
    checking = Checks(dossiers, claim, reckoning, now)
    checks = []
    changes = []
    explanations = []
    if claim.is_being_worked or claim.is_in_review:
        checks = checking.all()
        changes = checking.changes
    elif shown:
        changes = shown.changes
        explanations = claim_panels.explanations(shown, reviews)
    context: dict[str, Any] = {
        "claim": claim,
        "unit": claim.unit,
        "policy": claim.unit.policy,
        "zone": claim.unit.policy.county.zone,
        "may_work": may_work(request.user, found.unit),
        "settlements": settlements,
        "settlement": shown,
        "reviews": reviews,
        "checks": checks,
        "later_amendment": unit_checks.amendment_notice(dossiers, claim),
        "changes": changes,
        "explanations": explanations,
        "adjustments": [*dossiers.adjustments(claim), *dossiers.struck_adjustments(claim)],
        "is_ready": not any(check.weight is Weight.STOPS_SUBMISSION for check in checks),
        "questions": reckoning.questions,
        "assumptions": reckoning.assumptions,
        "estimate": claim.estimate,
        "answered": reckoning.asked.answered,
        **claim_panels.worksheet_panel(claim, shown, reckoning),
        "letters": dossiers.letters[pk],
        "ending": claim_panels.letter_that_ended(claim, dossiers.letters[pk]),
        **claim_panels.account_panel(dossiers, claim),
        "drawings": drawing.drawings(checking.land),
        "weather": attaching.panel(dossiers, claim, checking.land),
        "evidence": evidence,
        "happenings": timeline.happenings(dossiers, claim.unit),
    }
    if claim.is_in_review:
        context |= claim_panels.review_panel(settlements, checking)
        if request.user.is_supervisor:
            context |= claim_panels.decision_panel(request, settlements[0], checking, checks)
    return render(request, "claims/claim.html", context)


def _reviews(pk: int) -> QuerySet[Review]:
    return Review.objects.filter(settlement__claim=pk).select_related("reviewer").order_by("-pk")


@allow(*FIELD_STAFF)
def start_claim(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    return form_page(
        request,
        StartForm(unit, **posted(request)),
        lambda form: lifecycle.start_claim(
            unit, ClaimKind(form.cleaned_data["kind"]), by=request.user
        ),
        title="Open a claim",
        lead="Filing a notice of loss opens its claim by itself.",
        subject=unit,
        back=unit,
        button="Open",
    )


@allow(*FIELD_STAFF)
def edit_dates(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)

    def save(form: ClaimDatesForm) -> None:
        lifecycle.set_claim_dates(claim)
        note_work(unit=claim.unit, by=request.user)
        dossiers = current_dossier(claim.unit.policy_id)
        question(request, slips.of_a_signing(dossiers, claim, claim.signed_on))

    return form_page(
        request,
        ClaimDatesForm(_assignees(claim), instance=claim, **posted(request)),
        save,
        title="Signature date and extension",
        subject=claim,
        back=claim,
        edits=True,
    )


def _assignees(claim: Claim) -> list[str]:
    policy = claim.unit.policy
    return assignees(policy, policy.assignments.order_by("pk"), policy.county.today())


def _day_of_signing(dossiers: Dossiers, claim: Claim, signed: Signed) -> date:
    if claim.signed_on and not claim.was_approved:
        return claim.signed_on
    signature = signed.signature
    if signature and not claim.signed_on and is_for_this_claim(dossiers, claim, signature):
        # It may have been drawn days ago with no signal, and the 60 days turn on that day.
        return dossiers.clock(claim.unit).day_of(signature.signed_at)
    return claim.unit.policy.county.today()


def submit_form(
    dossiers: Dossiers, claim: Claim, reckoning: Reckoning, signed: Signed, **options: Any
) -> SubmitForm:
    today = claim.unit.policy.county.today()
    signers = []
    if not (claim.was_approved and claim.signed_on):  # a correction keeps its signer
        signers = [*_assignees(claim), claim.signed_by]
    initial = {
        "signed_on": _day_of_signing(dossiers, claim, signed),
        "signed_by": claim.signed_by,
        "returns_on": lifecycle.usual_return(reckoning, today),
    }
    return SubmitForm(reckoning, signers, initial=initial, **options)


def ends_insurance(claim: Claim, reckoning: Reckoning) -> bool:
    """Whether to submit is to say that the adjustment is final, with no choice about it."""
    is_final = reckoning.sheet and not reckoning.sheet.preliminary
    return bool(
        claim.kind == ClaimKind.INDEMNITY and is_final and not reckoning.may_be_no_loss_so_far
    )


@allow(*FIELD_STAFF)
def submit(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    dossiers = current_dossier(claim.unit.policy_id)
    reckoning = reckon(dossiers, dossiers.claim(claim), timezone.now())
    signed = how_signed(dossiers, claim, claim.signed_on)
    lead = "If a fact changes after this, the claim must be submitted again."
    if ends_insurance(claim, reckoning):
        lead += " It says that the adjustment is final, which ends insurance on the unit."

    def save(form: SubmitForm) -> None:
        settlement = lifecycle.submit(claim, by=request.user, loaded=dossiers, **form.cleaned_data)
        question(request, slips.of_a_signing(dossiers, claim, settlement.signed_on))

    return form_page(
        request,
        submit_form(dossiers, claim, reckoning, signed, **posted(request)),
        save,
        title="Submit for review",
        lead=lead,
        link=("See what is still needed", reverse("claim-finish", args=[pk])),
        subject=claim,
        back=claim,
        button="Submit",
        done="The claim is with a supervisor.",
    )


@allow(*FIELD_STAFF)
def recall(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: lifecycle.recall(claim),
        title="Take the claim back from review",
        subject=claim,
        back=claim,
        button="Take it back",
    )


@allow(*FIELD_STAFF)
def withdraw(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    if claim.was_approved:
        title = "Drop the correction"
        lead = "What was approved stands."
        button = "Drop it"
    else:
        title = "Withdraw the claim"
        lead = (
            "For an insured who makes no claim after all. If the worksheet shows that nothing is "
            "due, submit it instead: as “no loss so far” if the crop is still growing. The reason "
            "goes into a letter to the insured."
        )
        button = "Withdraw"
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda form: lifecycle.withdraw(claim, reason=form.cleaned_data["reason"], by=request.user),
        title=title,
        lead=lead,
        subject=claim,
        back=claim,
        button=button,
    )


@allow(*FIELD_STAFF)
def reopen(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    reason = entries.why_struck_since(claim.unit, claim.state_since)
    title = "Start a correction" if claim.is_settled else "Reopen the claim"
    return form_page(
        request,
        ReasonForm(initial={"reason": reason}, **posted(request)),
        lambda form: lifecycle.reopen(claim, reason=form.cleaned_data["reason"]),
        title=title,
        lead="Whatever was approved stays on file, and a new version nets it off. The insured is "
        "shown this reason.",
        subject=claim,
        back=claim,
        button="Reopen",
    )


def _settlement(request: Request, pk: int, version: int) -> tuple[Settlement, Approval | None]:
    settlement = get_object_or_404(find_claim(request, pk).settlements, version=version)
    return settlement, Approval.objects.filter(settlement=settlement).defer("pdf").first()


@allow(*FIELD_STAFF)
def report(request: Request, pk: int, version: int) -> HttpResponse:
    settlement, approval = _settlement(request, pk, version)
    context = {"settlement": settlement, "document": (approval or settlement).report}
    return render(request, "claims/report.html", context)


def pdf_of(settlement: Settlement, approval: Approval | None) -> HttpResponse:
    pdf = bytes(approval.pdf) if approval else documents.render_pdf(settlement.report)
    return documents.pdf_response(pdf, f"settlement {settlement}")


@allow(*FIELD_STAFF)
def report_pdf(request: Request, pk: int, version: int) -> HttpResponse:
    return pdf_of(*_settlement(request, pk, version))


@allow(*FIELD_STAFF)
def denial_letter(request: Request, pk: int, review_id: int) -> HttpResponse:
    denials = Review.objects.filter(settlement__claim=find_claim(request, pk), decision="denied")
    letter = get_object_or_404(denials, pk=review_id).letter
    return documents.pdf_response(documents.render_pdf(letter), f"denial of claim {pk}")


@allow(*FIELD_STAFF)
def case_file(request: Request, pk: int, version: int | None = None) -> HttpResponse:
    if version:
        case = _settlement(request, pk, version)[0].case
    else:
        claim = find_claim(request, pk)
        dossiers = current_dossier(claim.unit.policy_id)
        case = reckon(dossiers, dossiers.claim(claim), timezone.now()).case
        if not case:
            raise Http404("The claim has no case yet.")
    headers = {"Content-Disposition": f'attachment; filename="claim-{pk}-case.json"'}
    return HttpResponse(json.dumps(case, indent=2), "application/json", headers=headers)


@allow(*FIELD_STAFF)
def claim_file(request: Request, pk: int) -> HttpResponseBase:
    claim = find_claim(request, pk)
    dossiers = current_dossier(claim.unit.policy_id)
    archive = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    audit.write_claim_file(dossiers, dossiers.claim(claim), archive)
    archive.seek(0)
    return FileResponse(archive, as_attachment=True, filename=f"claim-{pk}.zip")
