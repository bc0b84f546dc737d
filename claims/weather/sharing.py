"""Sharing a storm's calls among adjusters."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from claims.models import Claim, Exposure, Storm
from policies.models import Conflict, Unit, User
from policies.models.locks import lock_policies, mark_changed
from policies.office.access import team_of, worked_by_team

from . import calls, places
from .telling import tell_of


class Shared(NamedTuple):
    policyholders: Counter[User]
    # Those with whom every one of the adjusters has a conflict of interest.
    left: int


def to_share(storm: Storm, supervisor: User) -> QuerySet[Exposure]:
    """The team's exposures not yet reached. One whose claim is in someone's hands stays there."""
    in_hand = Claim.objects.filter(
        Q(unit=OuterRef("unit")) | Q(unit=OuterRef("unit__combined_with")),
        adjuster__isnull=False,
        state__in=(*Claim.BEING_WORKED, *Claim.IN_REVIEW),
    )
    own = storm.exposures.filter(worked_by_team(supervisor, "unit__adjuster"))
    return calls.not_reached(own).exclude(Exists(in_hand))


@transaction.atomic
def share(storm: Storm, adjusters: Sequence[User], *, by: User) -> Shared:
    """Reassigns the units, so that each adjuster gets an equal run of neighboring farms."""
    team = team_of(by)
    if not adjusters or not all(each.is_active and each.pk in team for each in adjusters):
        raise ValidationError({"adjusters": "Choose one or more of your own adjusters."})
    # The watch holds this while it tells people, as we are about to.
    Storm.objects.select_for_update(no_key=True).get(pk=storm.pk)
    lock_policies(list(to_share(storm, by).values_list("unit__policy", flat=True)))
    by_holder: dict[int, list[Exposure]] = defaultdict(list)
    for exposure in calls.named(to_share(storm, by)).order_by("unit"):
        by_holder[exposure.unit.policy.policyholder_id].append(exposure)
    if not by_holder:
        raise ValidationError("Nobody is left to call.")

    conflicts = set(Conflict.objects.filter(user__in=adjusters).values_list("user", "policyholder"))
    counts: Counter[User] = Counter()
    units: dict[User, list[int]] = defaultdict(list)
    for place, holder_id in enumerate(_along_the_storm(by_holder)):
        free = [each for each in adjusters if (each.pk, holder_id) not in conflicts]
        in_turn = adjusters[place * len(adjusters) // len(by_holder)]
        if free:
            adjuster = in_turn if in_turn in free else min(free, key=counts.__getitem__)
            counts[adjuster] += 1
            units[adjuster] += [each.unit_id for each in by_holder[holder_id]]
    for adjuster, ids in units.items():
        leads = Unit.objects.filter(pk__in=ids).values(lead=Coalesce("combined_with", "pk"))
        together = Unit.objects.filter(Q(pk__in=leads) | Q(combined_with__in=leads))
        own = together.filter(worked_by_team(by)).exclude(adjuster=adjuster)
        moved = Unit.objects.filter(pk__in=list(own.values_list("pk", flat=True)))
        mark_changed(moved, "The unit was reassigned after a storm")
        moved.update(adjuster=adjuster)
    tell_of(storm)
    return Shared(counts, len(by_holder) - counts.total())


def _along_the_storm(by_holder: dict[int, list[Exposure]]) -> list[int]:
    """From west to east, or from south to north if the farms spread further that way."""
    points = {pk: point_of(exposures[0]) or (0, 0) for pk, exposures in by_holder.items()}
    latitudes, longitudes = zip(*points.values(), strict=True)
    is_tall = max(latitudes) - min(latitudes) > max(longitudes) - min(longitudes)
    axis = 0 if is_tall else 1
    return sorted(points, key=lambda pk: (points[pk][axis], pk))


def point_of(exposure: Exposure) -> tuple[float, float] | None:
    """Its latitude and longitude, or else those of the middle of its county."""
    if exposure.latitude is not None and exposure.longitude is not None:
        return exposure.latitude, exposure.longitude
    area = places.area_of(places.fips_of(exposure.unit.policy.county))
    if not area:
        return None
    return area.shape.centroid.y, area.shape.centroid.x
