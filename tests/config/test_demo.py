import re
from datetime import date, datetime, timedelta

import pytest
import time_machine
from django.core.management import call_command
from django.db import connection
from django.urls import reverse

from appraisals.models import Evidence, Signature
from claims import trends
from claims.models import Claim, Deadline, Notice, WeatherFile
from claims.weather import call_lists
from config import demo
from config.demo import seasons
from policies.models import AcreageLine, Policyholder, Role, User
from policies.provisions import CROPS
from tests.pages import here

# A day in each month, at many hours and on every day of the week.
SLOW_MOMENTS = [
    "2027-01-01T00:30Z",
    "2028-02-29T14:00Z",
    "2027-03-15T09:00Z",
    "2027-04-11T23:00Z",
    "2027-05-07T17:00Z",
    "2027-06-23T07:30Z",
    "2027-07-10T15:00Z",
    "2027-09-12T20:00Z",
    "2027-10-26T08:10Z",
    "2028-11-06T06:00Z",
    "2026-12-24T18:00Z",
]
PLANTING_MONTHS = {
    ("ND", "canola"): {5},
    ("OK", "canola"): {9},
    ("NY", "cabbage"): {4, 6},
    ("TX", "cabbage"): {8, 9, 10, 11, 12},
    ("FL", "sweet_corn"): {9, 11, 1, 2},
    ("CA", "els_cotton"): {4},
    ("CA", "forage"): {9},
    ("WI", "forage"): {9},
}


@pytest.fixture
def by_index(db):
    """Earlier tests leave tables that look empty to the planner, and are full of dead rows."""
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")


@pytest.mark.usefixtures("by_index")
@pytest.mark.parametrize(
    "moment",
    ["2027-08-12T16:00Z", *(pytest.param(each, marks=pytest.mark.slow) for each in SLOW_MOMENTS)],
)
def test_the_demo_is_whole_and_believable_in_every_month(moment):
    now = datetime.fromisoformat(moment)
    with time_machine.travel(now):
        demo.load()
        (storm,) = call_lists.for_today(User.objects.get(username="adjuster"))

    assert set(Claim.objects.values_list("crop", flat=True)) == set(CROPS)
    assert set(Claim.objects.values_list("state", flat=True)) == set(Claim.State.values)
    assert not Claim.objects.filter(is_stale=True).exists()
    assert Claim.objects.filter(state="approved", balance__lt=0).exists()
    assert Claim.objects.filter(state="approved", balance__gt=0).exists()
    call_command("verify_settlements")

    binding = Deadline.objects.filter(binding=True)
    assert set(binding.values_list("state", flat=True)) >= {"near", "met", "missed", "late"}
    assert not binding.filter(state="missed", due__lt=now - timedelta(days=30)).exists()
    assert "1.75-inch hail was reported 3 miles from four of your units" in storm.headline

    for line in AcreageLine.objects.exclude(planted_on=None):
        policy = line.unit.policy
        assert line.planted_on.month in PLANTING_MONTHS[policy.county.state, policy.crop]
    for notice in Notice.objects.exclude(received_at=None):
        assert 8 <= notice.received_at.astimezone(notice.unit.policy.county.zone).hour <= 17

    weeks = trends.by_week(Claim.objects.all(), last_day=now.date(), count=26)
    assert sum(week.closed > 0 for week in weeks) >= 6
    assert trends.pace(Claim.objects.all(), paid_since=None).claims >= 20
    assert Evidence.objects.count() >= 30
    assert Signature.objects.count() >= 30
    assert not AcreageLine.objects.filter(boundary=None).exists()

    assert not Policyholder.objects.exclude(name__endswith="(demo)").exists()
    assert not Evidence.objects.exclude(caption__endswith="(made up)").exists()
    assert set(WeatherFile.objects.values_list("publisher", flat=True)) == {"Made up for the demo"}


def test_on_every_day_a_crop_is_growing_and_a_harvest_is_still_in_time_to_claim():
    for count in range(366):
        today = date(2028, 1, 1) + timedelta(days=count)
        growing = seasons.growing_on(today)[0]
        assert growing.is_annual
        assert growing.but(county=growing.cropping.next_county).dates == growing.dates
        assert (today - seasons.just_harvested(today).harvest).days < 60


def test_a_florida_fall_crop_belongs_to_the_next_crop_year():
    season = seasons.FLORIDA_FALL_CORN.in_year(2027)
    assert (season.begins, season.harvest) == (date(2026, 9, 15), date(2026, 12, 1))
    season = seasons.FLORIDA_WINTER_CORN.in_year(2027)
    assert (season.begins, season.harvest) == (date(2026, 11, 18), date(2027, 2, 15))


@pytest.mark.django_db
@pytest.mark.parametrize("role", Role.values)
def test_the_demo_alone_signs_each_role_in_with_a_button(client, settings, role):
    User.objects.create_user(role, demo.PASSWORD, name="Demo", role=role, is_demo=True)
    assert demo.PASSWORD not in client.get(reverse("sign-in")).text

    settings.DEMO = True
    page = client.get(reverse("sign-in")).text
    assert f'name="username" value="{role}"' in page
    password = re.search(r'type="hidden" name="password" value="(.+?)"', page)[1]
    signed_in = client.post(
        reverse("sign-in"), {"username": role, "password": password}, follow=True
    )
    assert here(signed_in) == "/"
