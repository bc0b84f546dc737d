from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import sweep


def queries(action):
    with CaptureQueriesContext(connection) as captured:
        action()
    return len(captured)


def grow(office, unit, number):
    """One more of each kind of row that a page lists."""
    office.approve(office.submitted())
    office.submitted()
    office.notice(office.unit(), discovered=date(2026, 7, 1))
    office.notice(office.unit(), received_at=None)
    office.unit(policy=unit.policy)
    office.line(unit, field=str(number))
    office.harvest(unit, 5, str(number), reference=str(number))
    office.appraise(unit, 5, str(number))
    refresh_changed()


def test_queries_do_not_grow_with_rows(office):
    unit = office.submitted()
    claim, notice = unit.claims.get(), reverse("notice-new", args=[unit.policy_id])
    adjuster, supervisor = office.client(office.adjuster), office.client(office.supervisor)
    shared = ["/", "/policies/?q=test", "/claims/", "/deadlines/", "/units/", notice]
    shared += [each.get_absolute_url() for each in (claim, unit, unit.policy)]
    visits = [(client, page) for client in (adjuster, supervisor) for page in shared]
    visits += [(supervisor, "/dashboard/"), (supervisor, "/payments/")]
    typed = {
        "units": unit.pk,
        "kind": "consent",
        "method": "writing",
        "given_by": "X",
        "received_at": "2026-08-05T11:00",
        "is_separate": "on",
    }

    def counts(number):
        grow(office, unit, number)
        assert adjuster.post(notice, typed).status_code == 302
        filing = queries(lambda: adjuster.post(notice, typed))
        return [
            filing,
            *((page, queries(lambda c=client, p=page: c.get(p))) for client, page in visits),
        ]

    few = counts(1)
    for number in range(2, 5):
        grow(office, unit, number)
    assert counts(5) == few


def test_sweeping_and_reworking_take_the_same_queries_for_any_number_of_units(office, clock):
    def cost(units):
        for _ in range(units):
            office.notice(office.unit(), received_at=None)
        office.terms("cabbage", end_of_insurance_date=f"2026-11-{units:02}")
        reworking = queries(refresh_changed)
        clock.shift(7 * 86400)
        return reworking, queries(sweep)

    assert cost(2) == cost(9)
