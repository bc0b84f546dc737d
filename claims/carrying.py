"""Which units a person has on their phone."""

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef

from policies.models import CarriedUnit, Unit, User
from policies.office.access import may_work

from .models import Claim, Deadline

PICKED_BY_WINDROW = 40
MOST_CHOSEN = 100


def carried_units(user: User) -> list[Unit]:
    """The units that they chose, and then those of their own that have the most to do."""
    choices = CarriedUnit.objects.filter(user=user)
    named = Unit.objects.select_related("policy__policyholder", "adjuster")
    chosen = named.filter(pk__in=choices.filter(is_carried=True).values("unit")).order_by("pk")
    in_hand = Exists(Claim.objects.filter(unit=OuterRef("pk"), state__in=Claim.BEING_WORKED))
    due = Exists(Deadline.objects.filter(unit=OuterRef("pk"), needs_attention=True))
    own = named.filter(adjuster=user).exclude(pk__in=choices.values("unit"))
    picked = own.order_by(~due, ~in_hand, "-pk")[:PICKED_BY_WINDROW]
    return [*(unit for unit in chosen if may_work(user, unit)), *picked]


def choose(user: User, unit: Unit, *, is_carried: bool) -> None:
    others = CarriedUnit.objects.filter(user=user, is_carried=True).exclude(unit=unit)
    if is_carried and others.count() >= MOST_CHOSEN:
        for choice in others.select_related("unit__adjuster", "unit__policy"):
            if not may_work(user, choice.unit):
                choice.delete()
        if others.count() >= MOST_CHOSEN:
            raise ValidationError(f"You can choose {MOST_CHOSEN} units. Leave one behind first.")
    CarriedUnit.objects.update_or_create(user=user, unit=unit, defaults={"is_carried": is_carried})
