"""Production records: tickets, sales, bales, and what was measured in storage."""

from collections.abc import Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.book.records import PolicyFile
from policies.models import AcreageLine, Unit, User
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.production import NOT_HARVESTED
from policies.provisions.basic.storage import OPTIONAL_INPUTS, STRUCTURES, measure_stored

from .entries import check_as_lot, finish, not_in_future, why_unusable
from .models import ProductionRecord
from .records import planted_like


def recorded_kinds(crop: Crop) -> dict[str, str]:
    return {kind: name for kind, name in crop.rules.lot_kinds.items() if kind not in NOT_HARVESTED}


def measure(
    crop: Crop, record: ProductionRecord, structure_key: str, inputs: Mapping[str, Decimal | None]
) -> None:
    """Fill in a record's quantity from the dimensions of what holds it."""
    if structure_key not in crop.storage:
        raise ValidationError({"structure": f"{crop.name} is not measured in that way."})
    structure = STRUCTURES[structure_key]
    errors = {}
    given = {}
    for wanted in structure.inputs:
        value = inputs.get(wanted.name)
        if value and 0 < value <= wanted.most:
            given[wanted.name] = value
        elif value or wanted.name not in OPTIONAL_INPUTS:
            errors[f"input_{wanted.name}"] = why_unusable(wanted, value)
    if errors:
        raise ValidationError(errors)
    try:
        held = measure_stored(structure, given, crop.measure)
    except ValueError as error:
        raise ValidationError({"input_deduction": str(error)}) from None
    record.quantity = held.value
    record.evidence = ProductionRecord.Proof.MEASURED
    record.arithmetic = f"{structure.name}: {held.arithmetic} = {crop.measure.of(held.value)}."


def check_record(file: PolicyFile, record: ProductionRecord) -> None:
    unit = record.unit
    kinds = recorded_kinds(file.crop)
    if record.kind not in kinds:
        raise ValidationError({"kind": f"A record of this crop is one of: {', '.join(kinds)}."})
    if record.quantity is None or not 0 <= record.quantity < 10**9:
        raise ValidationError({"quantity": "Enter a quantity, from 0 to under a billion."})
    if record.line:
        record.type = record.line.type
        record.practice = record.line.practice
    elif not record.acceptable:
        raise ValidationError({"line": "Name the field whose records are not acceptable."})
    line = record.line or _line_of_type(file, unit, record)
    if not line:
        raise ValidationError({"line": f"{unit} has no planted field of that type and practice."})
    not_in_future(unit, dated=record.dated)
    for other in map(file.unit, record.commingled_with):
        if other.pk == unit.pk or not _line_of_type(file, other, record):
            message = f"{other} is not another unit with fields of this type and practice."
            raise ValidationError({"commingled_with": message})
        if {unit.structure, other.structure} == {Unit.Structure.OPTIONAL}:
            message = "Optional units without separate records are combined, not allocated."
            raise ValidationError({"commingled_with": message})
    check_as_lot(file, line, record)


def _line_of_type(file: PolicyFile, unit: Unit, record: ProductionRecord) -> AcreageLine | None:
    lines = planted_like(file.lines[unit.pk], record)
    if not lines:
        return None
    return lines[0]


@transaction.atomic
def record_production(file: PolicyFile, record: ProductionRecord, *, by: User) -> ProductionRecord:
    check_record(file, record)
    same = {name: getattr(record, name) for name in ("reference", "line", "part", "kind", "buyer")}
    if record.reference and record.unit.production.filter(**same, struck_at=None).exists():
        raise ValidationError(
            {"reference": f"{record.reference} is already on file for this field."}
        )
    record.entered_by = by
    record.save()
    finish(record.unit, by=by, reason="Production was recorded")
    return record
