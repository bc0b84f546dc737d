"""Which deadlines and claims a change would move, worked out without storing either."""

from collections.abc import Callable
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from claims.deadlines.reconciler import Reconciler
from claims.deadlines.reminders import about
from claims.dossier import load_dossiers
from claims.models import Claim, Deadline
from claims.settling.cases import reckon
from policies.models import Unit
from policies.provisions.wording import dollars, shown_time
from policies.terms.impact import Impact

MOST_UNITS = 150


def forecast(units: QuerySet[Unit], make_change: Callable[[], None]) -> Impact:
    claims_first = units.order_by(~Exists(Claim.objects.filter(unit=OuterRef("pk"))), "pk")
    chosen = dict(claims_first.values_list("pk", "policy_id")[:MOST_UNITS])
    before = _figures(chosen)
    make_change()
    after = _figures(chosen)
    count = units.count()
    impact = Impact(count, units_not_shown=count - len(chosen))
    for key in {**before, **after}:
        was = before.get(key)
        now = after.get(key)
        if was != now:
            name, what, _ = key
            impact.moves.append((name, what, _shown(was), _shown(now)))
            by = None
            if isinstance(was, Decimal) and isinstance(now, Decimal):
                by = now - was
            impact.differences.append(by)
    return impact


def _shown(figure: Decimal | str | None) -> str:
    if isinstance(figure, Decimal):
        return dollars(figure)
    return figure or "none"


def _figures(units: dict[int, int]) -> dict[tuple[str, str, str], Decimal | str]:
    dossiers = load_dossiers(set(units.values()))
    now = timezone.now()
    found: dict[tuple[str, str, str], Decimal | str] = {}
    for unit_id, policy_id in units.items():
        unit = dossiers.files[policy_id].unit(unit_id)
        Reconciler(dossiers, unit, now).run()
        name = about(unit).removesuffix(".")
        for deadline in dossiers.deadlines[unit.pk]:
            if deadline.state != Deadline.State.VOID:
                due = shown_time(deadline.due.astimezone(unit.policy.county.zone))
                found[name, deadline.title, deadline.key] = due
        for claim in dossiers.claims[unit.pk]:
            amount = "still to pay" if claim.is_settled else "amount"
            what = f"{claim} ({claim.get_state_display().lower()}): {amount}"
            if sheet := reckon(dossiers, claim, now).sheet:
                found[name, what, ""] = sheet.amount_due
    return found
