"""Whether a policy's units are what it says that they are (BP 34)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError

from policies.formats.parsing import fold
from policies.models import AcreageLine, Unit
from policies.provisions.basic.numbers import ZERO, total
from policies.provisions.basic.traits import IRRIGATED
from policies.provisions.basic.units import enterprise_fault, too_few_in_a_parcel

from .records import PolicyFile

UnitLines = tuple[Unit, Sequence[AcreageLine]]


def _is_enterprise(unit: Unit) -> bool:
    return bool(unit.structure == Unit.Structure.ENTERPRISE)


def _section(line: AcreageLine) -> str:
    return fold(line.answers.get("section", ""))


def _is_irrigated(line: AcreageLine) -> bool:
    return IRRIGATED.name in line.practice.known_traits


def _by_parcel(lines: Iterable[AcreageLine]) -> dict[str, Decimal]:
    """The planted acres in each section, or else each farm. Blank is the key for neither."""
    acres: dict[str, Decimal] = defaultdict(Decimal)
    for line in lines:
        parcel = line.farm
        if section := _section(line):
            parcel = f"section {section}"
        planted = ZERO if line.prevented else line.acres
        acres[parcel] += planted
    return acres


def parcel_fault(unit: Unit, lines: Sequence[AcreageLine]) -> str:
    """Why an enterprise unit's acres do not qualify, or blank where its lines do not prove it.

    Fields on one farm may lie in two sections.
    """
    acres = _by_parcel(lines)
    if not _is_enterprise(unit) or "" in acres:
        return ""
    if len(acres) == 1 and all(map(_section, lines)):
        return enterprise_fault(acres)
    return too_few_in_a_parcel(acres, total(line.acres for line in lines if line.prevented))


def _practices(unit: Unit, lines: Sequence[AcreageLine]) -> set[object]:
    """The practices that may each have an enterprise unit of their own."""
    if unit.policy.provisions.units.basic_by_planting_period:
        return {(_is_irrigated(line), line.practice.period) for line in lines}
    return {_is_irrigated(line) for line in lines}


def twin_fault(unit: Unit, lines: Sequence[AcreageLine], others: Iterable[UnitLines]) -> str:
    """A policy has one enterprise unit, or one each side of irrigation or of organic farming."""
    if not _is_enterprise(unit):
        return ""
    own = _practices(unit, lines)
    twins = [
        other
        for other, theirs in others
        if _is_enterprise(other) and own & _practices(other, theirs)
    ]
    by_organic = all(each.divided_by == Unit.Division.ORGANIC for each in (unit, *twins))
    if not twins or (by_organic and len(twins) == 1):
        return ""
    return (
        f"Unit {twins[0].number} is the policy's enterprise unit for this practice, and there can "
        "be only one (BP 34(a)(2))."
    )


def stored_enterprise_units(unit: Unit) -> list[UnitLines]:
    """An enterprise unit's fellows on its policy, with their lines."""
    if not _is_enterprise(unit):
        return []
    others = unit.policy.units.filter(structure=Unit.Structure.ENTERPRISE).exclude(pk=unit.pk)
    return [(each, list(each.lines.select_related("practice"))) for each in others]


def check_no_twin(unit: Unit, lines: Sequence[AcreageLine], others: Iterable[UnitLines]) -> None:
    if fault := twin_fault(unit, lines, others):
        raise ValidationError({"practice": fault})


def faults(file: PolicyFile, unit: Unit) -> list[str]:
    lines = file.lines[unit.pk]
    others = [(each, file.lines[each.pk]) for each in file.units if each != unit]
    if twin := twin_fault(unit, lines, others):
        return [f"{twin} Report its fields in that unit."]
    if parcels := parcel_fault(unit, lines):
        return [f"{parcels} Make it a basic unit."]
    return []


def left_out_of_an_enterprise(file: PolicyFile, unit: Unit) -> list[str]:
    """An enterprise unit is all the acreage of its practice, so none can be in another unit."""
    own = _practices(unit, file.lines[unit.pk])
    faults = []
    for other in file.units:
        is_mixed = _is_enterprise(unit) != _is_enterprise(other)
        if not is_mixed or not own & _practices(other, file.lines[other.pk]):
            continue
        if _is_enterprise(unit):
            enterprise = unit
            apart = other
        else:
            enterprise = other
            apart = unit
        if enterprise.divided_by != Unit.Division.ORGANIC:
            faults.append(
                f"Unit {apart.number} is settled apart from enterprise unit {enterprise.number}, "
                "which should hold all the acreage of that practice (BP 1 and 34(a)(2))."
            )
    return faults


def doubts(file: PolicyFile, unit: Unit) -> list[str]:
    """What the lines do not show, or give a sign against."""
    lines = file.lines[unit.pk]
    if _is_enterprise(unit):
        if fault := enterprise_fault(_by_parcel(lines)):
            return [fault]
        return []
    if unit.structure != Unit.Structure.OPTIONAL:
        return []
    signs = []
    if unit.divided_by == Unit.Division.IRRIGATION and len(set(map(_is_irrigated, lines))) > 1:
        signs.append("It is divided by irrigation, and has both irrigated and dry fields.")
    if unit.divided_by in ("", Unit.Division.LAND):
        signs += _sharing_a_section(file, unit)
    advice = "Optional units that do not comply are combined (BP 34(e))."
    return [f"{text} {advice}" for text in signs]


def _sharing_a_section(file: PolicyFile, unit: Unit) -> list[str]:
    def places(unit: Unit) -> set[object]:
        named = [line for line in file.lines[unit.pk] if _section(line)]
        return {(_section(line), line.share, line.practice.period) for line in named}

    apart = [each for each in file.units if each not in file.settled_together(unit)]
    division = (unit.structure, unit.divided_by)
    by_land = [other for other in apart if (other.structure, other.divided_by) == division]
    return [
        f"Optional unit {other.number} has land in the same section."
        for other in by_land
        if places(unit) & places(other)
    ]
