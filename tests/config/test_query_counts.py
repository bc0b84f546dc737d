from datetime import date
from unittest.mock import Mock

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from claims import dossier
from claims.models import Notice
from claims.settling import amendments, cases
from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import sweep
from policies.models import CropType, EditionPin, Practice, Role
from tests.pages import filled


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
    claim = unit.claims.get()
    notice = reverse("notice-new", args=[unit.policy_id])
    adjuster = office.client(office.adjuster)
    supervisor = office.client(office.supervisor)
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


@pytest.mark.parametrize("whose", ["own", "nobody's", "a colleague's"])
@pytest.mark.parametrize(
    "typed",
    [
        {"cause": "Hail", "discovered_on": "2026-08-04"},
        {"kind": "direct_marketing", "direct_sale_start": "2026-08-30"},
    ],
    ids=["damage", "with a date for the season"],
)
def test_a_notice_on_many_units_takes_the_same_queries_as_on_a_few(office, whose, typed):
    colleague = office.user("colleague", Role.ADJUSTER)
    adjuster = {"own": office.adjuster, "nobody's": None, "a colleague's": colleague}[whose]
    client = office.client(office.adjuster)

    def cost(count):
        policy = office.policy()
        units = [office.unit(policy=policy, adjuster=adjuster).pk for _ in range(count)]
        refresh_changed()
        address = reverse("notice-new", args=[policy.pk])
        form = filled(client.get(address), units=units, **typed)
        filing = queries(lambda: client.post(address, form))
        filed = Notice.objects.filter(unit__policy=policy)
        assert sorted(filed.values_list("unit", flat=True)) == units
        pages = [policy.get_absolute_url(), filed[0].get_absolute_url()]
        return filing, [queries(lambda page=page: client.get(page)) for page in pages]

    assert cost(2) == cost(12)


def test_the_main_pages_keep_within_25_queries(office):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 30000, reference="T-1")
    refresh_changed()
    client = office.client(office.adjuster)
    pages = [each.get_absolute_url() for each in (unit, unit.policy, unit.claims.get())]
    for page in ["/", "/policies/?q=test", *pages]:
        assert queries(lambda page=page: client.get(page)) <= 25, page


def test_filing_a_notice_keeps_within_25_queries(office):
    unit = office.unit()
    refresh_changed()
    client = office.client(office.adjuster)
    address = reverse("notice-new", args=[unit.policy_id])
    form = filled(client.get(address), cause="Hail", discovered_on="2026-08-04")
    # Inside a test's transaction, the request's own is two savepoint statements.
    assert queries(lambda: client.post(address, form)) - 2 <= 25
    assert unit.notices.count() == 1


def test_submitting_and_approving_each_read_the_records_once(office, monkeypatch):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 30000)
    claim = unit.claims.get()
    loads = Mock(wraps=dossier.load_files)
    settlements = Mock(wraps=cases.settle)
    monkeypatch.setattr(dossier, "load_files", loads)
    monkeypatch.setattr(cases, "settle", settlements)

    def cost(user, route):
        client = office.client(user)
        address = reverse(route, args=[claim.pk])
        form = filled(client.get(address))
        loads.reset_mock()
        settlements.reset_mock()
        assert client.post(address, form).status_code == 302
        return loads.call_count, settlements.call_count

    assert cost(office.adjuster, "claim-submit") == (1, 1)
    # The second is of another case: what is left to pay, once this has been approved.
    assert cost(office.supervisor, "claim-approve") == (1, 2)
    claim.refresh_from_db()
    assert (claim.approved, claim.estimate) == (50_000, 0)


def test_the_history_that_a_claim_reads_is_found_by_an_index(office):
    unit = office.unit()
    file = dossier.load_files([unit.policy_id])[unit.policy_id]
    never_large = (CropType, Practice, EditionPin)
    for model, column, _ in amendments._subjects(file, with_terms=True):
        indexed = [f"{index.fields[0]}_id" for index in model.pgh_event_model._meta.indexes]
        assert column in indexed or model in never_large, model
