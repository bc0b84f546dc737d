"""Inspections, and the appraisals made at them."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.book.records import PolicyFile
from policies.formats.facts import as_json
from policies.models import AcreageLine, Office, User
from policies.provisions.basic import sampling
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.numbers import total
from policies.provisions.wording import trimmed

from .entries import check_as_lot, finish, not_in_future, why_unusable
from .events import determined_acres
from .models import Appraisal, Finding, Inspection

APPRAISED_KINDS = ("appraised", "unmarketable", "uninsured")
MOST_SAMPLES = 200


def method_of(crop: Crop, key: str) -> sampling.Method | None:
    return next((method for method in crop.appraisal_methods if method.key == key), None)


def samples_needed(office: Office, acres: Decimal) -> int:
    return sampling.samples_needed(
        acres,
        least=office.least_samples,
        first_acres=office.least_samples_acres,
        step_acres=office.acres_per_further_sample,
    )


def warnings_about(appraisal: Appraisal) -> list[str]:
    return sampling.sample_warnings([Decimal(sample) for sample in appraisal.samples])


def known_input(file: PolicyFile, line: AcreageLine, wanted: sampling.Input) -> Decimal | None:
    """A factor that the acreage report or the county's terms already hold."""
    if wanted.known_as == "approved_yield":
        return line.determined.approved_yield
    value = file.insurability(line).known_value(wanted.known_as)
    if not value:
        return None
    return Decimal(str(value))


def work_out(file: PolicyFile, appraisal: Appraisal) -> None:
    """Fill in the amount per acre and its arithmetic from the samples."""
    if not appraisal.method:
        if appraisal.per_acre is None:
            raise ValidationError({"per_acre": "Enter the amount per acre."})
        appraisal.samples = []
        appraisal.pins = []
        appraisal.inputs = {}
        return
    method = method_of(file.crop, appraisal.method)
    if not method:
        raise ValidationError({"method": f"{file.crop.name} has no such method."})
    errors = {}
    inputs = {}
    if not 0 < len(appraisal.samples) <= MOST_SAMPLES:
        errors["samples"] = f"Enter each sample, {MOST_SAMPLES} at most."
    for wanted in method.inputs:
        typed = appraisal.inputs.get(wanted.name)
        if typed is None:
            value = known_input(file, appraisal.line, wanted)
        else:
            value = Decimal(typed)
        if not value or not 0 < value <= wanted.most:
            errors[f"input_{wanted.name}"] = why_unusable(wanted, value)
        inputs[wanted.name] = value or Decimal(0)
    if errors:
        raise ValidationError(errors)
    samples = [Decimal(sample) for sample in appraisal.samples]
    result = sampling.appraise(method, samples, inputs, file.crop.measure)
    appraisal.samples = as_json(samples)
    appraisal.inputs = as_json(inputs)
    appraisal.source = ""
    appraisal.per_acre = result.per_acre
    appraisal.arithmetic = (
        f"Average: {trimmed(total(samples))} ÷ {len(samples)} = "
        f"{trimmed(result.average)}. {result.arithmetic} = {file.crop.measure.of(result.per_acre)} "
        "per acre."
    )


@transaction.atomic
def record_appraisal(
    file: PolicyFile, appraisal: Appraisal, *, kind: str, inspected_on: date, by: User
) -> Appraisal:
    """`kind` and `inspected_on` name its inspection, which is started if there is none."""
    line = appraisal.line
    unit = line.unit
    not_in_future(unit, inspected_on=inspected_on)
    if appraisal.kind not in APPRAISED_KINDS:
        raise ValidationError({"kind": f"An appraisal is one of: {', '.join(APPRAISED_KINDS)}."})
    _place_on_a_part(appraisal)
    work_out(file, appraisal)
    if appraisal.per_acre > 10**6:
        raise ValidationError("That is more than any acre yields. Check the figures.")
    if not appraisal.method and not appraisal.source:
        raise ValidationError({"source": "Say where the figure comes from."})
    check_as_lot(file, line, appraisal)
    visit = {"unit": unit, "kind": kind, "inspected_on": inspected_on}
    inspection = Inspection.objects.filter(**visit).first()
    if not inspection:
        inspection = Inspection.objects.create(**visit, inspector=by)
    appraisal.inspection = inspection
    appraisal.unit = unit
    appraisal.entered_by = by
    _check_acres(appraisal)
    needed = samples_needed(Office.current(), appraisal.acres)
    if appraisal.method and len(appraisal.samples) < needed and not appraisal.why_few_samples:
        message = (
            f"{trimmed(appraisal.acres)} acres call for {needed} samples. Add more, or say why."
        )
        raise ValidationError({"why_few_samples": message})
    appraisal.save()
    finish(unit, by=by, reason="An appraisal was recorded")
    return appraisal


def _place_on_a_part(appraisal: Appraisal) -> None:
    if not appraisal.part and appraisal.subfield:
        appraisal.part = appraisal.line.parts.filter(name__iexact=appraisal.subfield).first()
    if part := appraisal.part:
        appraisal.subfield = part.name
        if appraisal.acres is None:
            appraisal.acres = part.acres
        if appraisal.acres > part.acres:
            raise ValidationError({"acres": f"{part} has {trimmed(part.acres)} acres."})


def _check_acres(appraisal: Appraisal) -> None:
    """No acre is appraised twice at one inspection. Blank acres become those that are left."""
    line = appraisal.line
    harvest = line.unit.policy.provisions.harvest_key
    acres = determined_acres(line)
    alike = line.appraisals.filter(
        inspection=appraisal.inspection, kind=appraisal.kind, struck_at=None
    )
    beside = [other for other in alike if other.facts.get(harvest) == appraisal.facts.get(harvest)]
    if any(other.subfield == appraisal.subfield for other in beside):
        message = "This inspection has already appraised it. Name a subfield, or replace that one."
        raise ValidationError({"subfield": message})
    left = acres - total(other.acres for other in beside)
    if appraisal.acres is None:
        outside_parts = acres - total(part.acres for part in line.parts.all())
        rest = outside_parts - total(other.acres for other in beside if not other.part_id)
        appraisal.acres = rest if rest > 0 else left
    if not 0 < appraisal.acres <= left:
        message = (
            f"{line} has {trimmed(left)} acres left to appraise. Correct its determined acres if "
            "that is wrong."
        )
        raise ValidationError({"acres": message})


@transaction.atomic
def save_inspection(
    inspection: Inspection, *, determined: Mapping[AcreageLine, Decimal | None], by: User
) -> Inspection:
    not_in_future(inspection.unit, inspected_on=inspection.inspected_on)
    if not inspection.pk:
        inspection.inspector = by
        _take_the_place_of_a_bare_one(inspection)
    inspection.save()
    for line, acres in determined.items():
        if acres is not None or Finding.objects.filter(line=line).exists():
            Finding.objects.update_or_create(line=line, defaults={"acres": acres})
    finish(inspection.unit, by=by, reason="An inspection was recorded")
    return inspection


def _take_the_place_of_a_bare_one(inspection: Inspection) -> None:
    """An appraisal starts its inspection. Notes that come after it are of that same visit."""
    bare = inspection.unit.inspections.filter(
        kind=inspection.kind,
        inspected_on=inspection.inspected_on,
        inspector=inspection.inspector,
        growth_stage="",
        uninsured_causes="",
        narrative="",
        insured_agrees=None,
    ).first()
    if bare:
        inspection.pk = bare.pk
        inspection.copy_of_id = bare.copy_of_id
