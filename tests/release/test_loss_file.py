"""Format 1 kept a season's facts in columns. The migration gives each its one home."""

from datetime import UTC, date, datetime
from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse

from appraisals.models import Finding
from claims.models import Claim, LateFinding
from policies.models import FieldEvent, Unit
from tests.desk import Desk
from tests.office import words

NAME = "0004_facts_into_their_homes"


@pytest.fixture(scope="module")
def its_models():
    return MigrationLoader(None).project_state(("claims", NAME)).apps


@pytest.fixture
def migrate(its_models):
    def run():
        assert not FieldEvent.objects.exists()
        for operation in import_module(f"claims.migrations.{NAME}").Migration.operations:
            operation.code(its_models, connection.schema_editor())

    return run


@pytest.fixture
def desk(office, clock):
    """Canola, with a drought that was discovered on August 4 and so dated that day."""
    unit = office.unit("canola")
    received = datetime(2026, 8, 4, 20, tzinfo=UTC)
    office.notice(unit, discovered=date(2026, 8, 4), received_at=received, causes={"11": 100})
    unit.causes.update(occurred_on=date(2026, 8, 4), discovered_on=None)
    office.harvest(unit, 40000)
    return Desk(office, unit, clock)


def set_season(desk, **season):
    Unit.objects.filter(pk=desk.unit.pk).update(season=season)


def story(desk):
    return sorted(desk.unit.field_events.values_list("kind", "on"))


def test_endings_acts_and_replantings_become_events(desk, migrate):
    days = [date(2026, 5, 20), date(2026, 8, 4), date(2026, 8, 5)]
    desk.unit.lines.update(replanted_on=days[0], ending="destroyed", ended_on=days[1])
    Finding.objects.create(line=desk.unit.lines.get(), action="abandon", acted_on=days[2])
    migrate()
    assert story(desk) == [("abandoned", days[2]), ("destroyed", days[1]), ("replanted", days[0])]
    assert desk.questions() == ["no_consent"]


def test_a_completed_harvest_moves_the_deadline_and_a_discovery_is_no_longer_a_date(desk, migrate):
    set_season(desk, harvest_completed="2026-08-03")
    migrate()
    assert desk.deadline("claim")[0] == "10-02"
    assert (desk.questions(), desk.due()) == ([], 12_000)


def test_a_harvest_still_to_come_stays_a_plan(desk, migrate):
    set_season(desk, harvest_completed="2026-08-30", harvest_start="2026-08-20")
    migrate()
    assert story(desk) == []


def test_two_dates_that_disagree_are_a_question_on_an_open_claim(desk, migrate):
    set_season(desk, harvest_completed="2026-08-01")
    desk.unit.lines.update(ending="harvested", ended_on=date(2026, 8, 5))
    migrate()
    assert desk.questions() == ["two_dates"]


@pytest.mark.parametrize("ended_on", [None, date(2026, 8, 5)])
def test_a_settled_claim_is_left_as_it_is(desk, migrate, ended_on):
    desk.settle()
    Claim.objects.update(outcome="")
    set_season(desk, harvest_completed="2026-08-01")
    desk.unit.lines.update(ending="harvested" if ended_on else "", ended_on=ended_on)
    migrate()
    Unit.objects.update(changed=True)
    assert desk.due() == 0
    claim = desk.claim()
    assert (claim.approved, claim.estimate, claim.problem) == (12_000, 0, "")


def test_a_claim_in_review_does_not_go_stale(desk, migrate):
    desk.submit()
    migrate()
    assert desk.is_approvable()


def test_money_that_was_held_gets_a_date(desk, migrate):
    desk.find(second_crop="pending")
    desk.settle()
    Claim.objects.update(outcome="", returns_on=None, returns_because="")
    migrate()
    assert desk.deadline("return") == ("08-19", "Open")


@pytest.mark.parametrize("was_removed", [False, True])
def test_a_late_findings_fields_become_references(office, clock, migrate, was_removed):
    desk = Desk(office, office.unit(), clock)
    office.notice(desk.unit, discovered=date(2026, 7, 1))
    office.harvest(desk.unit, 30000)
    line = desk.unit.lines.get().pk + was_removed
    deadline = office.deadlines(desk.unit)["damage_notice"]
    LateFinding.objects.create(
        deadline=deadline, can_adjust=False, reason="Plowed.", lines=[line], made_by=office.adjuster
    )
    migrate()
    page = words(desk.client.get(reverse("claim", args=[desk.claim().pk])))
    assert ("names a field that has since been removed" in page) == was_removed
    assert desk.due() == (50_000 if was_removed else 0)
