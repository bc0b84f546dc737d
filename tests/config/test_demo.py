from datetime import datetime

import pytest
import time_machine
from django.core.management import call_command

from claims.models import Claim, Deadline, WeatherFile
from claims.weather import call_lists
from config import demo
from policies.models import Policyholder, User
from policies.provisions import CROPS


@pytest.mark.django_db
@pytest.mark.parametrize(
    "moment",
    [
        "2027-01-01T00:30Z",
        "2027-03-15T09:00Z",
        "2027-04-11T23:00Z",
        "2027-07-04T15:00Z",
        "2028-11-06T06:00Z",
    ],
)
def test_the_demo_has_every_crop_and_state_on_any_day(moment):
    with time_machine.travel(datetime.fromisoformat(moment)):
        demo.load()
        (item,) = call_lists.for_today(User.objects.get(username="adjuster"))
    assert set(Claim.objects.values_list("crop", flat=True)) == set(CROPS)
    assert set(Claim.objects.values_list("state", flat=True)) == set(Claim.State.values)
    assert set(Deadline.objects.values_list("state", flat=True)) >= {
        "near",
        "met",
        "missed",
        "late",
    }
    assert not Policyholder.objects.exclude(name__endswith="(demo)").exists()
    assert not Claim.objects.filter(is_stale=True).exists()
    assert "1.75-inch hail was reported 3 miles from four of your units yesterday" in item.headline
    assert set(WeatherFile.objects.values_list("publisher", flat=True)) == {"Made up for the demo"}
    call_command("verify_settlements")
