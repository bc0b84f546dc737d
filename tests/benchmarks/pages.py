"""Pages, one request at a time."""

from collections import defaultdict
from itertools import cycle
from statistics import median

from claims.models import Claim
from policies.models import Role, Unit, User

from .book import SURNAMES
from .report import p95
from .visitor import Visitor

ROUNDS, WARM_UP, PEOPLE = 220, 20, 10


def units_without_loss(adjuster):
    units = Unit.objects.filter(adjuster=adjuster, claims=None).select_related("policy__county")
    return list(units.order_by("number", "pk"))


def measure(site):
    """The median bare request, and each page's 95th percentile. The pages take turns."""
    staff = list(User.objects.filter(role=Role.ADJUSTER).order_by("pk"))
    people = [
        (
            Visitor(site, adjuster),
            Visitor(site, adjuster.supervisor),
            cycle(Claim.objects.filter(adjuster=adjuster).order_by("pk")),
            iter(units_without_loss(adjuster)),
        )
        for adjuster in staff[:: max(len(staff) // PEOPLE, 1)]
    ]
    times, surnames = defaultdict(list), cycle(SURNAMES.split())
    for _, (adjuster, supervisor, claims, units) in zip(range(ROUNDS), cycle(people)):
        unit = next(units)
        for visitor in (adjuster, supervisor):
            visitor.request("/bare/")  # to connect
        responses = {
            "bare": adjuster.request("/bare/"),
            "home": adjuster.request("/"),
            "search by number": adjuster.request(f"/policies/?q={unit.policy.number}"),
            "search by a common name": adjuster.request(f"/policies/?q={next(surnames)}"),
            "claim page": adjuster.request(next(claims).get_absolute_url()),
            "filing a notice": adjuster.file_notice(unit),
            "queue": supervisor.request("/"),
            "dashboard": supervisor.request("/dashboard/"),
        }
        for name, response in responses.items():
            times[name].append(response.seconds)
        for visitor in (adjuster, supervisor):
            visitor.hang_up()
    bare = median(times.pop("bare")[WARM_UP:])
    return bare, {name: p95(seconds[WARM_UP:]) for name, seconds in times.items()}
