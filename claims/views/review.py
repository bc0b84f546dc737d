"""What a supervisor does: decide, void and assign."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from claims import review
from claims.accounts import endings
from claims.forms import claims as forms
from claims.models import Claim, Settlement
from claims.upkeep.refresh import refresh_changed
from policies.models import Role, Unit, User
from policies.office import staff
from policies.office.access import Request, allow, team_of, unit_to_work
from policies.provisions.wording import dollars
from policies.web.forms import ConfirmForm
from policies.web.pages import form_page, posted

from .claims import claim_on_account, find_claim

MOST_ASSIGNED_AT_ONCE = 200
DENIED = "The claim is denied, and its letter is written."


def _latest(request: Request, pk: int) -> Settlement:
    settlement = review.latest_submission(find_claim(request, pk))
    if not settlement:
        raise Http404("The claim has not been submitted.")
    return settlement


@allow(Role.SUPERVISOR)
def approve(request: Request, pk: int) -> HttpResponse:
    settlement = _latest(request, pk)

    def save(form: forms.ApproveForm) -> None:
        made = review.approve(settlement.claim, by=request.user, **form.cleaned_data)
        messages.success(request, f"{settlement.claim}: {made.get_decision_display().lower()}.")

    return form_page(
        request,
        forms.ApproveForm(settlement, **posted(request)),
        save,
        title=f"Approve {dollars(settlement.amount_due)}",
        subject=settlement.claim,
        back=settlement.claim,
        button="Approve",
    )


@allow(Role.SUPERVISOR)
def send_back(request: Request, pk: int) -> HttpResponse:
    settlement = _latest(request, pk)

    def save(form: forms.ReturnForm) -> None:
        version = form.cleaned_data["version"]
        reason = form.cleaned_data["reason"]
        review.send_back(
            settlement.claim,
            version=version,
            by=request.user,
            reason=reason,
            comments=form.comments(),
        )

    return form_page(
        request,
        forms.ReturnForm(settlement, **posted(request)),
        save,
        title="Return the claim",
        subject=settlement.claim,
        back=settlement.claim,
        button="Return it",
        done="The claim is back with its adjuster.",
    )


@allow(Role.SUPERVISOR)
def deny(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk)
    # A form that names a version was opened on a submission, whatever has happened since.
    if claim.is_being_worked and "version" not in request.POST:
        return _deny_unsigned(request, claim)
    settlement = _latest(request, pk)

    def save(form: forms.DenyForm) -> None:
        review.deny(settlement.claim, by=request.user, **form.cleaned_data)

    return form_page(
        request,
        forms.DenyForm(settlement, **posted(request)),
        save,
        title="Deny the claim",
        subject=settlement.claim,
        back=settlement.claim,
        button="Deny",
        done=DENIED,
    )


def _deny_unsigned(request: Request, claim: Claim) -> HttpResponse:
    def save(form: forms.GroundsForm) -> None:
        endings.deny_unsigned(claim, by=request.user, **form.cleaned_data)

    return form_page(
        request,
        forms.GroundsForm(**posted(request)),
        save,
        title="Deny the claim",
        lead="It has not been submitted. This is for an insured who will not sign or give records.",
        subject=claim,
        back=claim,
        button="Deny",
        done=DENIED,
    )


@allow(Role.SUPERVISOR)
def refer(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: review.refer(claim),
        title="Refer to the other supervisors",
        lead="The claim joins every supervisor's queue.",
        subject=claim,
        back=claim,
        button="Refer",
    )


@allow(Role.SUPERVISOR)
def void(request: Request, pk: int) -> HttpResponse:
    claim = claim_on_account(request, pk)
    return form_page(
        request,
        forms.VoidForm(endings.voidable_with(claim), **posted(request)),
        lambda form: endings.void(claim, by=request.user, **form.cleaned_data),
        title=f"Void the {dollars(claim.approved)} that was approved",
        lead="For fraud or ineligibility. What is unpaid is cancelled, and what was paid becomes a "
        "debt. If the premium owed changes (BP 27(b)), edit the policy.",
        subject=claim,
        back=claim,
        button="Void",
        done="The claim is void, and its letter is written.",
    )


def workloads(supervisor: User) -> list[tuple[User, int]]:
    team = team_of(supervisor)
    working = Claim.objects.filter(adjuster__in=team, state__in=Claim.BEING_WORKED)
    counts = dict(working.values_list("adjuster").annotate(Count("pk")).order_by())
    members = User.objects.filter(pk__in=team, is_active=True)
    return [
        (user, counts.get(user.pk, 0)) for user in members if user.is_adjuster or user.pk in counts
    ]


@allow(Role.SUPERVISOR)
def assign(request: Request) -> HttpResponse:
    picks = {int(pick) for pick in request.GET.getlist("pick") if pick.isdecimal()}
    if not 0 < len(picks) <= MOST_ASSIGNED_AT_ONCE:
        messages.error(request, f"Tick from 1 to {MOST_ASSIGNED_AT_ONCE} rows to assign.")
        return redirect("units")
    in_lock_order = Unit.objects.filter(pk__in=picks).order_by("policy_id", "pk")
    units = [unit_to_work(request, pk) for pk in in_lock_order.values_list("pk", flat=True)]

    def save(form: forms.AssignForm) -> None:
        refusals = []
        for unit in units:
            try:
                staff.assign(unit=unit, adjuster=form.cleaned_data["adjuster"])
            except ValidationError as error:
                refusals += error.messages
        if refusals:
            raise ValidationError(list(dict.fromkeys(refusals)))
        refresh_changed(Unit.objects.filter(pk__in=picks))

    noun = "units" if len(units) > 1 else "unit"
    back = units[0] if len(units) == 1 else "claims"
    return form_page(
        request,
        forms.AssignForm(request.user, **posted(request)),
        save,
        title=f"Assign {len(units)} {noun}",
        back=back,
        button="Assign",
        done="The work is assigned.",
        template="claims/assign.html",
        units=units,
        workloads=workloads(request.user),
    )
