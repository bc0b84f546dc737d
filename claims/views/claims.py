"""A claim's page, its reports, and what the adjuster does with it."""

import json
import tempfile
from typing import Any, cast

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from appraisals import drawing, entries
from appraisals.records import evidence_on
from claims import lifecycle, timeline
from claims.accounts import statements
from claims.accounts.entries import Account
from claims.dossier import Dossiers
from claims.forms.claims import ApproveForm, ClaimDatesForm, StartForm, SubmitForm
from claims.models import Approval, Claim, Letter, Review, Settlement
from claims.settling import audit, authority, slips, unit_checks
from claims.settling.cases import Reckoning, reckon
from claims.settling.checks import Checks, Weight
from claims.settling.differences import differences
from claims.settling.reports import headline
from claims.settling.staleness import why_stale
from claims.upkeep.refresh import current_dossier
from claims.weather import attaching
from policies.book.payees import assignees
from policies.models import compiled
from policies.models.compiled import Batch
from policies.models.locks import lock_accounts
from policies.office.access import FIELD_STAFF, Request, allow, may_work, unit_to_read, unit_to_work
from policies.office.staff import note_work
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.worksheet import WorksheetJson
from policies.web import documents
from policies.web.documents import Block
from policies.web.forms import ConfirmForm, ReasonForm
from policies.web.pages import form_page, posted, question


def find_claim(request: Request, pk: int, *, to_work: bool = False) -> Claim:
    claim = compiled.one_or_404(lambda pk: Claim.objects.filter(pk=pk), pk)
    unit = (unit_to_work if to_work else unit_to_read)(request, claim.unit_id)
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
        settlements = batch.rows(_versions, pk)
        reviews = batch.rows(_reviews, pk)
        evidence = batch.rows(evidence_on, claim.unit)
    for settlement in settlements:
        settlement.claim = claim
    reckoning = reckon(dossiers, claim, now)
    shown = _shown_settlement(claim, settlements, reviews)
    sheet = shown.worksheet if shown else reckoning.sheet and reckoning.sheet.as_json()
    case = shown.case if shown else reckoning.case
    is_live = claim.is_being_worked or claim.is_in_review
    checking = Checks(dossiers, claim, reckoning, now)
    checks = checking.all() if is_live else []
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
        "changes": checking.changes if is_live else shown and shown.changes,
        "adjustments": [*dossiers.adjustments(claim), *dossiers.struck_adjustments(claim)],
        "is_ready": not any(check.weight is Weight.STOPS_SUBMISSION for check in checks),
        "questions": reckoning.questions,
        "assumptions": reckoning.assumptions,
        "estimate": claim.estimate,
        "answered": reckoning.asked.answered,
        "headline": sheet and _headline(claim, sheet, shown),
        "blocks": list(filter(None, documents.worksheet(sheet, case))) if sheet else [],
        "letters": dossiers.letters[pk],
        "ending": _letter_that_ended(claim, dossiers.letters[pk]),
        **_account_panel(dossiers, claim),
        "drawings": drawing.drawings(checking.land),
        "weather": attaching.panel(dossiers, claim, checking.land),
        "evidence": evidence,
        "happenings": timeline.happenings(dossiers, claim.unit),
    }
    if claim.is_in_review and len(settlements) > 1:
        context["earlier"] = earlier = settlements[1]
        context["differences"] = differences(earlier, settlements[0])
    if claim.is_in_review:
        context["stale"] = why_stale(claim, settlements[0], reckoning, checking.history)
        is_worked_out = reckoning.sheet and not reckoning.sheet.open_questions
        context["worth_now"] = (
            reckoning.sheet.amount_due if reckoning.sheet and is_worked_out else None
        )
    if claim.is_in_review and request.user.is_supervisor:
        context["bar"] = authority.bar_to_deciding(request.user, settlements[0], checking.changes)
        must_explain = any(check.weight is Weight.NEEDS_EXPLAINING for check in checks)
        context["approve_form"] = ApproveForm(settlements[0], must_explain=must_explain)
        if claim.state == Claim.State.SUBMITTED:
            context["second_review"] = authority.second_review_reasons(
                settlements[0], dossiers.office
            )
    return render(request, "claims/claim.html", context)


def _versions(pk: int) -> QuerySet[Settlement]:
    versions = Settlement.objects.filter(claim=pk).select_related("submitted_by")
    return versions.defer("report").order_by("-version")


def _reviews(pk: int) -> QuerySet[Review]:
    return Review.objects.filter(settlement__claim=pk).select_related("reviewer").order_by("-pk")


def _headline(claim: Claim, sheet: WorksheetJson, shown: Settlement | None) -> Block:
    if shown and claim.is_settled and shown.amount_due < 0:
        # Whether it was an overpayment goes by what had been paid when it was approved.
        return cast(Block, Approval.objects.defer("pdf").get(settlement=shown).report["blocks"][0])
    return headline(sheet, unpaid=claim.balance)


def _letter_that_ended(claim: Claim, letters: list[Letter]) -> Letter | None:
    subjects: dict[str, str] = {
        Claim.State.DENIED: Letter.Subject.DENIAL,
        Claim.State.VOIDED: Letter.Subject.VOIDING,
    }
    return next((e for e in reversed(letters) if e.subject == subjects.get(claim.state)), None)


def _account_panel(dossiers: Dossiers, claim: Claim) -> dict[str, Any]:
    if not (payments := dossiers.payments[claim.pk]):
        return {}
    account = Account.of(claim)
    today = claim.unit.policy.county.today()
    approved = [each for each in payments if each.amount + each.premium_offset > 0]
    owing = list(statements.owing_on(account, claim, today))
    debts = account.debts(claim, today)
    return {
        "entries": list(statements.lines(account, claim)),
        "owing": owing,
        "payee": dossiers.payee(claim.unit),
        "is_payable": any(each.by_us for each in owing),
        "payment": next((each for each in approved if not each.paid_on), approved[-1]),
        "is_owed": bool(debts),
        "needs_a_notice": any(each.without_notice for each in debts.values()),
        "was_lowered": bool(claim.voided_on) or len(approved) < len(payments),
    }


def _shown_settlement(
    claim: Claim, settlements: list[Settlement], reviews: list[Review]
) -> Settlement | None:
    """The frozen figures that stand, or None while the claim is being worked."""
    if claim.is_settled or claim.state == Claim.State.VOIDED:
        approved = {
            each.settlement_id for each in reviews if each.decision == Review.Decision.APPROVED
        }
        return next(each for each in settlements if each.pk in approved)
    was_denied = reviews and reviews[0].decision == Review.Decision.DENIED
    is_denied = claim.state == Claim.State.DENIED and was_denied
    if claim.is_in_review or is_denied:
        return settlements[0]
    return None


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


def submit_form(claim: Claim, reckoning: Reckoning, **options: Any) -> SubmitForm:
    today = claim.unit.policy.county.today()
    initial = {
        "signed_on": (None if claim.was_approved else claim.signed_on) or today,
        "signed_by": claim.signed_by,
        "returns_on": lifecycle.usual_return(reckoning, today),
    }
    signers = (
        [] if claim.was_approved and claim.signed_on else [*_assignees(claim), claim.signed_by]
    )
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
    final = " It says that the adjustment is final, which ends insurance on the unit."

    def save(form: SubmitForm) -> None:
        settlement = lifecycle.submit(claim, by=request.user, loaded=dossiers, **form.cleaned_data)
        question(request, slips.of_a_signing(dossiers, claim, settlement.signed_on))

    return form_page(
        request,
        submit_form(claim, reckoning, **posted(request)),
        save,
        title="Submit for review",
        lead="This freezes the worksheet. If a fact changes afterwards, it must be submitted again."
        + (final if ends_insurance(claim, reckoning) else ""),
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
    is_correction = claim.was_approved
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda form: lifecycle.withdraw(claim, reason=form.cleaned_data["reason"], by=request.user),
        title="Drop the correction" if is_correction else "Withdraw the claim",
        lead="What was approved stands."
        if is_correction
        else "For an insured who makes no claim after all. If the worksheet shows that nothing is "
        "due, submit it instead: as “no loss so far” if the crop is still growing. The reason "
        "goes into a letter to the insured.",
        subject=claim,
        back=claim,
        button="Drop it" if is_correction else "Withdraw",
    )


@allow(*FIELD_STAFF)
def reopen(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    reason = entries.why_struck_since(claim.unit, claim.state_since)
    return form_page(
        request,
        ReasonForm(initial={"reason": reason}, **posted(request)),
        lambda form: lifecycle.reopen(claim, reason=form.cleaned_data["reason"]),
        title="Start a correction" if claim.is_settled else "Reopen the claim",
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
        if not (case := reckon(dossiers, dossiers.claim(claim), timezone.now()).case):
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
