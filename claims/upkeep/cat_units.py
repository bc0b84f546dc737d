"""Under CAT the shares and the landlords decide the units, however they were entered (CAT 3)."""

from collections import defaultdict

from claims.dossier import Dossiers
from policies.book.records import PolicyFile
from policies.models import Unit
from policies.models.attribution import by_windrow
from policies.provisions.basic.case import Combining
from policies.provisions.basic.units import cat_unit_of


def regroup(dossiers: Dossiers) -> list[Unit]:
    """Returns the units of each policy that it changed."""
    changed = []
    for file in dossiers.files.values():
        leads = _leads(dossiers, file)
        wrong = [unit for unit in file.units if _is_misplaced(unit, leads)]
        if not wrong:
            continue
        free = Unit.objects.filter(policy=file.policy).select_for_update(
            no_key=True, skip_locked=True
        )
        if len(free.values_list("pk")) < len(file.units):
            continue  # another process holds the rest, so these stay marked
        with by_windrow("Under CAT, the shares and the landlords decide the units (CAT 3)"):
            for unit in wrong:
                lead = leads.get(unit.pk)
                because = Combining.CAT.value if lead else ""
                Unit.objects.filter(pk=unit.pk).update(combined_with=lead, combined_because=because)
        changed += file.units
    return changed


def awaits_regrouping(dossiers: Dossiers, file: PolicyFile) -> bool:
    leads = _leads(dossiers, file)
    return any(_is_misplaced(unit, leads) for unit in file.units)


def _is_misplaced(unit: Unit, leads: dict[int, int]) -> bool:
    is_ours = unit.pk in leads or unit.combined_because == Combining.CAT
    return is_ours and unit.combined_with_id != leads.get(unit.pk)


def _leads(dossiers: Dossiers, file: PolicyFile) -> dict[int, int]:
    """By unit id, the unit whose claim carries it."""
    if not file.policy.catastrophic or len(file.units) < 2:
        return {}
    groups: dict[str, list[Unit]] = defaultdict(list)
    for unit in file.units:
        shares = [dossiers.records.determined_share(line) for line in file.lines[unit.pk]]
        if not shares or unit.is_denied:
            continue
        if common := cat_unit_of(max(shares), unit.landlord):
            groups[common].append(unit)
    leads: dict[int, int] = {}
    for units in groups.values():
        if all(_stands_paid(dossiers, unit) for unit in units):
            continue
        lead, *others = sorted(units, key=lambda unit: _precedence(dossiers, file, unit))
        leads |= {unit.pk: lead.pk for unit in others}
    return leads


def _stands_paid(dossiers: Dossiers, unit: Unit) -> bool:
    """Where each had a loss, settling them again as one would only move money between them."""
    claim = dossiers.indemnity_claim(unit)
    return bool(claim.is_settled and claim.approved and not unit.combined_with_id)


def _precedence(dossiers: Dossiers, file: PolicyFile, unit: Unit) -> tuple[object, ...]:
    """A lead stays the lead. Otherwise it is the unit whose claim has gone furthest."""
    claim = dossiers.indemnity_claim(unit)
    is_lead = any(each.combined_with_id == unit.pk for each in file.units)
    return not is_lead, -claim.approved, not claim.pk, unit.number
