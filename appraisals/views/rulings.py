"""What was misreported, a late acreage report, and reasoned adjustments."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from appraisals import adjustments
from appraisals.evidence import add_evidence
from appraisals.forms import rulings as forms
from policies.book import determining
from policies.book.records import load_file
from policies.book.slips import slips_in
from policies.models import AcreageLine, Misreport, Role, Unit
from policies.office.access import FIELD_STAFF, Request, allow, unit_to_read, unit_to_work
from policies.web.forms import ConfirmForm
from policies.web.pages import form_page, posted, question


def _acreage(unit: Unit) -> str:
    return f"{unit.get_absolute_url()}#acreage"


@allow(*FIELD_STAFF)
def edit_misreport(request: Request, pk: int, line_id: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    line = get_object_or_404(unit.lines, pk=line_id)
    misreport = line.misreported or Misreport(line=line)
    link = None
    if misreport.pk:
        link = ("Remove this finding", reverse("misreport-remove", args=[pk, line_id]))

    def save(form: forms.MisreportForm) -> None:
        determining.save_misreport(misreport, by=request.user)
        question(request, slips_in(line))

    return form_page(
        request,
        forms.MisreportForm(instance=misreport, **posted(request)),
        save,
        title=f"What was misreported of field {line.label}",
        lead="The acreage report stays as the insured gave it. Determined acres and share are "
        "among the field's findings, and are corrected too if the error was ours or USDA's.",
        subject=unit,
        back=_acreage(unit),
        done="The finding is saved.",
        link=link,
        edits=True,
    )


@allow(*FIELD_STAFF)
def remove_misreport(request: Request, pk: int, line_id: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    misreport = get_object_or_404(Misreport, line=line_id, line__unit=unit)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: determining.remove_misreport(misreport, by=request.user),
        title=f"Remove the finding on field {misreport.line.label}",
        lead="The field is then taken as it was reported. The history keeps the finding.",
        subject=unit,
        back=_acreage(unit),
        button="Remove",
        asks_why=True,
    )


@allow(*FIELD_STAFF)
def add_unreported(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    line = AcreageLine(unit=unit, unreported=True)

    def save(form: forms.UnreportedForm) -> None:
        whose = form.cleaned_data["whose"]
        reason = form.cleaned_data["reason"]
        determining.add_unreported(line, whose=whose, reason=reason, by=request.user)
        question(request, slips_in(line))

    return form_page(
        request,
        forms.UnreportedForm(load_file(unit.policy_id), instance=line, **posted(request)),
        save,
        title="A field that was never reported",
        lead="Its production counts, and it adds nothing to the guarantee unless the error was "
        "ours or USDA's (BP 6(g)).",
        subject=unit,
        back=_acreage(unit),
        done="The field is added. Now record what it produced.",
    )


@allow(Role.SUPERVISOR)
def decide_late_report(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_read(request, pk)
    earlier = unit.report_decision
    initial = {}
    if earlier:
        initial = {"is_accepted": earlier.is_accepted, "reason": earlier.reason}

    def save(form: forms.LateReportForm) -> None:
        determining.decide_late_report(unit, by=request.user, **form.cleaned_data)

    return form_page(
        request,
        forms.LateReportForm(initial=initial, **posted(request)),
        save,
        title="A unit that was not reported in time",
        lead="If liability is denied, nothing is paid on it, and the insured's share of its "
        "production counts against the policy's other units (BP 6(f)).",
        subject=unit,
        back=_acreage(unit),
        done="The decision is recorded.",
        edits=True,
    )


@allow(*FIELD_STAFF)
def new_adjustment(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)

    def save(form: forms.AdjustmentForm) -> None:
        adjustment = form.adjustment()
        upload = form.cleaned_data["upload"]
        if upload:
            caption = f"Evidence under {adjustment.clause}"
            adjustment.exhibit = add_evidence(unit, upload, by=request.user, caption=caption)
        adjustments.record_adjustment(adjustment, by=request.user)

    initial = {name: request.GET.get(name) for name in ("kind", "claim_kind", "line")}
    return form_page(
        request,
        forms.AdjustmentForm(load_file(unit.policy_id), unit, initial=initial, **posted(request)),
        save,
        title="Make a reasoned adjustment",
        lead="For a rule of the policy that Windrow does not apply. It prints as a step of its "
        "own, stays within the liability, and takes a second review.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#adjustments",
        done="The adjustment is made.",
    )
