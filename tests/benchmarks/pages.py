"""Pages, one request at a time."""

import copy
from collections import defaultdict, namedtuple
from itertools import cycle
from statistics import median

from claims.models import Claim
from policies.models import Role, Unit, User
from tests.operations.servers import free_port

from .book import SURNAMES
from .report import p95
from .visitor import Visitor

ROUNDS = 330
WARM_UP = 30
PEOPLE = 10
Figures = namedtuple("Figures", "units bare pages queries")


def units_without_loss(adjuster):
    units = Unit.objects.filter(adjuster=adjuster, claims=None).select_related("policy__county")
    return list(units.order_by("number", "pk"))


class Staff:
    """Ten adjusters from across a site's book, their supervisors, and how long each page took."""

    def __init__(self, site):
        with site.as_default_database():
            adjusters = list(User.objects.filter(role=Role.ADJUSTER).order_by("pk"))
            people = [
                (
                    Visitor(site, adjuster),
                    Visitor(site, adjuster.supervisor),
                    cycle(list(Claim.objects.filter(adjuster=adjuster).order_by("pk"))),
                    iter(units_without_loss(adjuster)),
                )
                for adjuster in adjusters[:: max(len(adjusters) // PEOPLE, 1)]
            ]
            self.units = Unit.objects.count()
        self.people = cycle(people)
        self.surnames = cycle(SURNAMES.split())
        self.times = defaultdict(list)
        self.queries = defaultdict(list)

    def visit_each_page(self):
        adjuster, supervisor, claims, units = next(self.people)
        unit = next(units)
        claim = next(claims)
        for visitor in (adjuster, supervisor):
            visitor.request("/bare/")  # to connect
        responses = {
            "bare": adjuster.request("/bare/"),
            "home": adjuster.request("/"),
            "search by number": adjuster.request(f"/policies/?q={unit.policy.number}"),
            "search by a common name": adjuster.request(f"/policies/?q={next(self.surnames)}"),
            "policy page": adjuster.request(unit.policy.get_absolute_url()),
            "unit page": adjuster.request(f"/units/{claim.unit_id}/"),
            "claim page": adjuster.request(claim.get_absolute_url()),
            "filing a notice": adjuster.file_notice(unit),
            "queue": supervisor.request("/"),
            "a unit's map": adjuster.request(f"/units/{unit.pk}/map/"),
            "shapes in view": adjuster.request("/outlines/?view=-78.4,43.1,-78.0,43.4"),
            "claims by county": supervisor.request("/map/"),
            "dashboard": supervisor.request("/dashboard/"),
        }
        for name, response in responses.items():
            self.times[name].append(response.seconds)
            self.queries[name].append(response.queries)
        for visitor in (adjuster, supervisor):
            visitor.hang_up()

    def figures(self):
        """The median bare request, and each page's 95th percentile."""
        warm = {name: seconds[WARM_UP:] for name, seconds in self.times.items()}
        bare = median(warm.pop("bare"))
        return Figures(
            self.units,
            bare,
            {name: p95(seconds) for name, seconds in warm.items()},
            {name: max(counts[WARM_UP:]) for name, counts in self.queries.items()},
        )


def measure(*sites):
    staffs = [Staff(site) for site in sites]
    for staff in staffs * ROUNDS:
        staff.visit_each_page()
    return [staff.figures() for staff in staffs]


def bare_beside_plain_django(site):
    """The median of each. The two servers take turns."""
    plain = copy.copy(site)
    plain.port = free_port()
    server = plain.web(DJANGO_SETTINGS_MODULE="tests.benchmarks.plain_settings")
    user = User.objects.filter(role=Role.ADJUSTER).earliest("pk")
    times = {Visitor(each, user): [] for each in (site, plain)}
    for visitor in [*times] * 1000:
        times[visitor].append(visitor.request("/bare/").seconds)
    for visitor in times:
        visitor.hang_up()
    server.press_ctrl_c()
    return [median(seconds[WARM_UP:]) for seconds in times.values()]
