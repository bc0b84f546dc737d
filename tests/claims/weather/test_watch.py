"""From a record to the people who must call. It is noon on Wednesday, August 5."""

import html
import re
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core import mail
from django.urls import reverse

from appraisals import events
from claims.deadlines.mailing import send_waiting
from claims.models import Claim, Deadline, Exposure, Notice, Reminder, Storm, StormCall
from claims.upkeep.refresh import refresh_changed
from claims.weather import matching
from claims.weather.watch import watch
from policies.book import underwriting
from policies.models import CountyTerms, FieldEvent, FieldPart, Policy, Policyholder, Role, Unit
from policies.office import staff
from tests.land import give_boundary, square
from tests.office import words
from tests.pages import filled, send
from tests.policies.imports.files import rows_in
from tests.weather import METRES_PER_MILE, alert, alerts, daily, report

HAIL = daily(hail=[report()])
MILE = METRES_PER_MILE


def today(office, user=None):
    return words(office.client(user or office.adjuster).get("/"))


def exposed():
    return {each.unit for each in Exposure.objects.all()}


def told():
    return sorted(Reminder.objects.filter(key__startswith="storm").values_list("email", flat=True))


def happened(office, unit, kind, on, part=None):
    event = FieldEvent(unit=unit, line=office.field(unit), part=part, kind=kind, on=on)
    events.record_event(event, by=office.adjuster)


def press(office, result):
    client = office.client(office.adjuster)
    page = client.get("/").content.decode()
    form = re.search(r'action="(/storms/[^"]+)">(.*?)</form>', page, re.DOTALL)
    units = re.findall(r'name="units" value="(\d+)"', form[2])
    return client.post(form[1], {"units": units, "result": result}, follow=True)


def canola_of_2016(office):
    """By what each is. The report of July 9 was made at 48.54, -98.89."""
    names = ("near", "far", "unmapped", "harvested in August")
    units = {name: office.unit("canola") for name in names}
    give_boundary(office.field(units["near"]), square(100, at=(48.57, -98.89)))
    give_boundary(office.field(units["far"]), square(100, at=(48.97, -98.6)))
    happened(office, units["harvested in August"], "harvested", date(2026, 8, 1))
    FieldEvent.objects.update(on=date(2016, 8, 20))
    Policy.objects.update(crop_year=2016)
    CountyTerms.objects.all().delete()
    for unit in units.values():
        unit.lines.update(planted_on=date(2016, 5, 10))
    return units


def test_replaying_a_past_year_finds_its_fields_and_troubles_nobody(office, load):
    yearly = "yr,mo,dy,time,tz,st,mag,slat,slon,f1\n"
    yearly += "2016,7,9,16:00:00,3,ND,1.25,48.55,-98.88,19\n2016,9,4,5:00:00,3,ND,1,48.6,-98.4,19"
    load(yearly, "hail.csv")
    units = canola_of_2016(office)
    load(yearly, "hail.csv")
    by_day = Exposure.objects.values_list("unit", "occurred_at__month")
    assert set(by_day) == {
        (units["near"].pk, 7),
        (units["unmapped"].pk, 7),
        (units["unmapped"].pk, 9),
        (units["harvested in August"].pk, 7),
    }
    assert told() == []
    assert "Storm watch" not in today(office)
    listed = words(office.client(office.supervisor).get(reverse("storms")))
    assert "Hail, Jul 9, 2016 3 of 3 units not reached Cavalier County, ND" in listed


def test_hundreds_of_reports_are_one_item_and_one_message_and_start_nothing(office, mapped, load):
    for place in range(4):
        mapped(east=100 * place)
    refresh_changed()
    deadlines = list(Deadline.objects.values())
    lesser = [report(f"22{n % 60:02}", 100, east=n / 10) for n in range(200)]
    load(daily(hail=[report(), *lesser], wind=[report(size=70)]))
    load(daily(hail=[report("2330", 150)]))

    page = today(office)
    assert page.count("Storm watch") == 1
    assert (
        "1.75-inch hail was reported 3 miles from four of your units yesterday evening. "
        "No notice is on file for it." in page
    )
    assert b'href="tel:5855550142"' in office.client(office.adjuster).get("/").content
    assert told() == ["adjuster@example.com"]
    assert not Notice.objects.exists()
    assert not Claim.objects.exists()
    assert list(Deadline.objects.values()) == deadlines


def test_a_field_goes_by_its_distance_and_with_no_boundary_by_its_county(office, mapped, load):
    near = mapped(north=1.5 * MILE)
    far = mapped(north=2.7 * MILE)
    unmapped = office.unit()
    office.unit("sweet_corn")
    # The report is in the next county, 3 miles south of the usual place.
    load(daily(hail=[report(county="Genesee,NY")]))
    assert exposed() == {near}
    load(daily(hail=[report("2300", south=-9)]))
    assert exposed() == {near, unmapped}

    send(office.client(office.administrator), reverse("weather-edit"), miles="6")
    watch()
    assert exposed() == {near, far, unmapped}


def test_only_a_crop_that_was_insured_and_standing_that_day_is_found(office, load):
    def unit(**line):
        return office.unit("cabbage", line)

    cut_before, cut_that_day, cut_after, cut_in_part = (unit() for _ in range(4))
    happened(office, cut_before, "harvested", date(2026, 8, 3))
    happened(office, cut_that_day, "harvested", date(2026, 8, 4))
    happened(office, cut_after, "harvested", date(2026, 8, 5))
    part = events.save_part(
        FieldPart(line=office.field(cut_in_part), acres=Decimal(40)), by=office.adjuster
    )
    happened(office, cut_in_part, "harvested", date(2026, 8, 1), part)
    unit(planted_on=date(2026, 8, 5))
    unit(answers={"high_risk": True}, planted_on=date(2026, 3, 1))
    undated = unit(planted_on=None)
    last_years = unit()
    Policy.objects.filter(units=last_years).update(crop_year=2025)

    # In UTC it is already August 5.
    load(daily(hail=[report("0130")]))
    assert dict(Exposure.objects.values_list("unit", "liability")) == {
        cut_that_day.pk: 200_000,
        cut_after.pk: 200_000,
        cut_in_part.pk: 120_000,
        undated.pk: 200_000,
    }


def test_prevented_acres_and_a_crop_past_its_end_of_insurance_are_not_found(office, load):
    office.unit("canola", {"prevented": True})
    planted = office.unit("canola")
    in_cavalier = {"at": (48.77, -98.46), "county": "Cavalier,ND"}
    load(daily(hail=[report(**in_cavalier)]))
    assert exposed() == {planted}
    office.terms("canola", end_of_insurance_date="2026-08-03")
    load(daily(hail=[report(**in_cavalier)]))
    assert exposed() == set()


def test_the_watch_follows_what_is_entered_after_the_storm(office, mapped, load, clock):
    harvested = mapped()
    load(HAIL)
    late = mapped(adjuster=office.user("second", Role.ADJUSTER))
    happened(office, harvested, "harvested", date(2026, 8, 1))
    clock.shift(timedelta(minutes=1))
    watch()
    assert exposed() == {late}
    assert told() == ["adjuster@example.com", "second@example.com"]


def test_the_notice_is_filled_in_but_for_the_day_of_discovery(office, mapped, load):
    first = mapped()
    second = mapped(policy=first.policy)
    mapped(north=20 * MILE, policy=first.policy)
    load(HAIL)
    client = office.client(office.adjuster)
    link = re.search(r'href="([^"]+)">File a notice', client.get("/").content.decode())
    address = html.unescape(link[1])
    form = filled(client.get(address))
    assert form["discovered_on"] == ""
    assert "The deadline runs from this date" in words(client.post(address, form))

    assert "Timely" in words(send(client, address, discovered_on="2026-08-05"))
    assert list(Notice.objects.order_by("unit").values_list("unit", "causes", "occurred_on")) == [
        (unit.pk, {"21": 100}, date(2026, 8, 4)) for unit in (first, second)
    ]
    assert "Storm watch" not in today(office)


@pytest.mark.parametrize(
    "notice",
    [
        {"causes": {"11": 100}},
        {"occurred_on": date(2026, 7, 20)},
        {"discovered": date(2026, 8, 2)},
        {"received_at": None},
    ],
    ids=["of drought", "of older hail", "discovered before", "a draft"],
)
def test_a_notice_of_something_else_does_not_stand_for_this_storm(office, mapped, load, notice):
    office.notice(mapped(), **notice)
    load(HAIL)
    assert "No notice is on file" in today(office)


def test_a_call_clears_the_units_until_more_weather_comes(office, mapped, load, clock):
    mapped()
    load(daily(hail=[report("1500")]), "260805_rpts.csv")
    assert "No answer: Aug 5, 2026, 12:00 pm EDT, Adjuster" in words(press(office, "no_answer"))
    assert "Storm watch" not in words(press(office, "no_damage"))
    load(daily(hail=[report("1530", 250)]), "260805_rpts.csv")
    assert "Storm watch" not in today(office)

    clock.shift(timedelta(hours=3))
    load(daily(hail=[report("1830")]), "260805_rpts.csv")
    assert "That was before the weather was over" in today(office)
    assert Storm.objects.count() == 1


def test_a_call_is_taken_back_and_stays_in_the_history(office, mapped, load):
    unit = mapped()
    load(HAIL)
    press(office, "no_damage")
    client = office.client(office.adjuster)
    ids = [Storm.objects.get().pk, unit.policy_id]
    send(client, reverse("storm-call-take-back", args=ids))
    assert "No notice is on file" in today(office)
    assert (
        "call after a storm" in words(client.get(reverse("unit-history", args=[unit.pk]))).lower()
    )


def test_nobody_records_a_call_on_anothers_unit(office, mapped, load):
    own = mapped()
    other = mapped(policy=own.policy, adjuster=office.user("second", Role.ADJUSTER))
    load(HAIL)
    address = reverse("storm-call", args=[Storm.objects.get().pk, own.policy_id])
    office.client(office.adjuster).post(address, {"units": other.pk, "result": "no_damage"})
    assert not StormCall.objects.exists()


def test_a_policyholder_who_opted_in_gets_one_email_about_their_72_hours(office, mapped, load):
    willing = mapped()
    unwilling = mapped()
    reported = mapped()
    mapped(policy=willing.policy)
    office.notice(reported)
    for name, unit in {"willing": willing, "unwilling": unwilling, "reported": reported}.items():
        Policyholder.objects.filter(policies=unit.policy).update(
            email=f"{name}@example.com", wants_reminders=name != "unwilling"
        )
    load(HAIL)
    load(daily(hail=[report("2300")]))
    send_waiting()
    (message,) = (each for each in mail.outbox if "72 hours from" in each.subject)
    assert message.to == ["willing@example.com"]
    assert "1.75-inch hail was reported 3 miles from your crop in Orleans" in message.body
    assert "within 72 hours of discovering it" in message.body
    assert "http" not in message.body


def test_a_storm_across_noon_utc_is_one_and_distant_storms_are_two(office, mapped, load):
    load(daily(hail=[report("1150"), report("1150", east=-200)]))
    load(daily(hail=[report("1210")]), "260805_rpts.csv")
    assert sorted(storm.stormreports.count() for storm in Storm.objects.all()) == [1, 2]


def test_two_storms_that_a_late_report_joins_tell_nobody_again(office, mapped, load):
    colleague = office.user("second", Role.ADJUSTER)
    units = {mapped(), mapped(east=-100 * MILE, adjuster=colleague)}
    load(daily(hail=[report(), report("2220", east=-100)]))
    first, second = Storm.objects.order_by("pk")
    load(daily(hail=[report(east=-50)]))
    assert {each.unit for each in first.exposures.all()} == units
    assert told() == ["adjuster@example.com", "second@example.com"]
    assert office.client(colleague).get(second.get_absolute_url()).url == first.get_absolute_url()


def test_a_warning_is_listed_once_it_begins_and_told_of_once_it_is_over(
    office, mapped, load, clock
):
    mapped()
    load(alerts(alert(sent="08-05T10:00", begins="08-05T22:00", ends="08-06T08:00")))
    assert exposed() == set()
    clock.shift(timedelta(hours=11))
    watch()
    assert "A freeze warning covered one of your units this evening" in today(office)
    assert "Storm watch" not in words(press(office, "no_damage"))
    assert told() == []

    clock.shift(timedelta(hours=9, minutes=1))
    watch()
    assert "That was before the weather was over" in today(office)
    assert told() == ["adjuster@example.com"]


def test_a_warning_with_a_shape_covers_only_the_mapped_fields_within_it(office, mapped, load):
    inside = mapped()
    unmapped = office.unit()
    mapped(north=4 * MILE)
    times = {"begins": "08-04T18:00", "ends": "08-04T19:00"}
    load(alerts(alert("SV.W.0001", **times, ring=square(640), maxHailSize="1.50")))
    assert exposed() == {inside, unmapped}
    assert (
        "A severe thunderstorm warning for 1.5-inch hail covered some of the county of two of your"
        in today(office)
    )


def test_the_largest_hail_is_said_only_of_the_units_that_it_was_near(office, mapped, load):
    mapped()
    mapped(east=20 * MILE)
    load(daily(hail=[report(size=275), report(size=100, east=20)]))
    assert (
        "2.75-inch hail was reported 3 miles from one of your units yesterday evening. "
        "The same storm came near one more." in today(office)
    )


def test_a_unit_is_found_before_its_acreage_is_reported(office, load, clock):
    clock.move_to(datetime(2026, 6, 11, 16, tzinfo=UTC))
    unit = underwriting.save_unit(
        Unit(policy=office.policy(), number="1", adjuster=office.adjuster)
    )
    for out_of_season in ("260320_rpts.csv", "250610_rpts.csv"):
        load(HAIL, out_of_season)
    assert exposed() == set()
    load(HAIL, "260610_rpts.csv")
    assert exposed() == {unit}
    assert "Cabbage, unit 1 · acreage not yet reported" in today(office)


def test_a_crop_that_winters_is_found_in_the_autumn_though_its_dates_are_blank(office, load, clock):
    winter = office.terms("canola", "285", earliest_planting_date=None)
    units = {office.unit("canola", {"row": winter, "planted_on": None}), office.unit("forage")}
    office.unit("canola", {"planted_on": None})
    CountyTerms.objects.filter(crop="forage").delete()
    clock.move_to(datetime(2025, 11, 21, 16, tzinfo=UTC))
    places = {"Cavalier,ND": (48.77, -98.46), "Marathon,WI": (44.9, -89.7)}
    load(daily(hail=[report(county=c, at=at) for c, at in places.items()]), "251120_rpts.csv")
    assert exposed() == units


def test_a_notice_does_not_stand_for_graver_weather_that_came_after_it(office, mapped, load, clock):
    unit = mapped()
    load(daily(wind=[report("1500", 60)]), "260805_rpts.csv")
    office.notice(unit, causes={"61": 100})
    clock.shift(timedelta(hours=5))
    load(daily(wind=[report("2000", 58)]), "260805_rpts.csv")
    assert "Storm watch" not in today(office)
    load(daily(hail=[report("2030", 275)]), "260805_rpts.csv")
    assert "2.75-inch hail was reported" in today(office)


def test_a_freeze_after_a_storm_is_an_item_of_its_own(office, mapped, load):
    unit = mapped()
    load(daily(wind=[report(size=58)]))
    load(alerts(alert(begins="08-04T23:00", ends="08-05T08:00")))
    assert today(office).count("Storm watch") == 2
    office.notice(unit, causes={"61": 100})
    assert today(office).count("Storm watch") == 1
    assert "A freeze warning covered" in today(office)


def test_a_warning_that_is_extended_outlasts_the_call_about_its_first_night(
    office, mapped, load, clock
):
    mapped()
    load(alerts(alert(begins="08-04T22:00", ends="08-05T08:00")))
    load(alerts(alert(action="EXT", begins="08-05T07:00", ends="08-06T08:00")))
    assert "Storm watch" not in words(press(office, "no_damage"))
    clock.shift(timedelta(days=1))
    assert "Storm watch" in today(office)


def test_a_county_that_is_added_to_a_warning_has_its_own_times(office, mapped, load):
    mapped()
    load(alerts(alert("FA.W.0003", begins="07-20T10:00", ends="08-08T08:00", counties=["36037"])))
    load(alerts(alert("FA.W.0003", "EXA", begins="08-04T18:00", ends="08-08T08:00")))
    assert "A flood warning covered one of your units yesterday evening" in today(office)
    assert told() == ["adjuster@example.com"]


def test_only_a_draft_about_this_weather_takes_the_place_of_a_new_notice(office, mapped, load):
    unit = mapped()
    office.notice(unit, causes={"11": 100}, discovered=date(2026, 6, 20), received_at=None)
    load(HAIL)
    assert "File a notice Called, no damage" in today(office)
    office.notice(unit, causes={}, received_at=None)
    assert "Complete the draft Called, no damage" in today(office)


def test_taking_back_a_call_leaves_the_one_about_a_later_storm(office, mapped, load, clock):
    unit = mapped()
    load(HAIL)
    address = reverse("storm-call-take-back", args=[storm_id(), unit.policy_id])
    press(office, "no_damage")
    clock.shift(timedelta(days=3))
    load(HAIL, "260807_rpts.csv")
    press(office, "no_damage")
    send(office.client(office.adjuster), address)
    assert StormCall.objects.get().called_at.day == 8


def test_one_storm_that_fails_holds_back_no_other(office, mapped, load, monkeypatch, clock):
    units = [mapped(), mapped(east=-200 * MILE)]
    real = matching.liability_of

    def failing(file, unit, acres):
        return 1 / 0 if unit == units[0] else real(file, unit, acres)

    with monkeypatch.context() as patch:
        patch.setattr(matching, "liability_of", failing)
        load(daily(hail=[report(), report(east=-200)]))
    assert exposed() == {units[1]}
    clock.shift(timedelta(minutes=5))
    watch()
    assert exposed() == set(units)


class TestTheSupervisor:
    def test_sees_the_teams_units_their_liability_and_who_was_reached(self, office, mapped, load):
        rival = office.user("rival", Role.SUPERVISOR)
        mapped(adjuster=office.user("theirs", Role.ADJUSTER, supervisor=rival))
        mapped()
        office.notice(mapped())
        mapped(adjuster=None)
        mapped(line={"row": office.terms("cabbage", practice_code="211", price=None)})
        load(HAIL)
        press(office, "no_damage")

        desk = today(office, office.supervisor)
        assert "2 of 4 units not reached Orleans County, NY · at least $600,000.00" in desk
        client = office.client(office.supervisor)
        address = Storm.objects.get().get_absolute_url()
        page = client.get(address)
        assert "4 units, 400 acres, $600,000.00 of liability" in words(page)
        assert "That leaves out 1 unit with no acreage report yet, or a price or date" in words(
            page
        )
        tones = sorted(dot["tone"] for dot in page.context["map"]["units"])
        assert tones == ["busy", "good", "warn", "warn"]
        rows = rows_in(client.get(f"{address}?export=csv").getvalue().decode("utf-8-sig"))
        assert [row["State"] for row in rows][1:3] == ["Not reached", "Notice on file"]
        assert "supervisor@example.com" in told()

    def test_shares_the_calls_evenly_with_neighbors_together(self, office, mapped, load):
        second = office.user("second", Role.ADJUSTER, supervisor=office.supervisor)
        units = [mapped(east=east) for east in (3000, 0, 2000, 1000)]
        same_farm = mapped(east=3500, policy=units[1].policy)
        reached = mapped(east=4000)
        in_hand = mapped(east=4000)
        office.notice(reached)
        office.notice(in_hand, discovered=date(2026, 7, 1))
        load(HAIL)

        page = send(office.client(office.supervisor), reverse("storm-share", args=[storm_id()]))
        assert "Second has 2 policyholders to call" in words(page)
        assert set(second.units.all()) == {units[0], units[2]}
        assert set(office.adjuster.units.all()) == {units[1], units[3], same_farm, reached, in_hand}
        assert told() == ["adjuster@example.com", "second@example.com"]
        assert "two of your units" in today(office, second)

    def test_keeps_combined_units_together_and_with_their_claim(self, office, mapped, load):
        second = office.user("second", Role.ADJUSTER, supervisor=office.supervisor)
        optional = {"structure": "optional", "divided_by": "land"}
        leads = [mapped(**optional), mapped(north=20 * MILE, **optional)]
        others = [mapped(policy=lead.policy, **optional) for lead in leads]
        for lead, other in zip(leads, others, strict=True):
            underwriting.combine_units(lead=lead, others=[other])
        office.notice(leads[0], discovered=date(2026, 7, 1))
        load(HAIL)
        client = office.client(office.supervisor)
        send(client, reverse("storm-share", args=[storm_id()]), adjusters=[second.pk])
        assert set(second.units.all()) == {leads[1], others[1]}

    def test_gives_nobody_a_farm_with_which_they_have_a_conflict(self, office, mapped, load):
        second = office.user("second", Role.ADJUSTER, supervisor=office.supervisor)
        cousin = mapped()
        stranger = mapped()
        staff.declare_conflict(user=second, policyholder=cousin.policy.policyholder, reason="Kin")
        load(HAIL)
        client = office.client(office.supervisor)
        page = send(client, reverse("storm-share", args=[storm_id()]), adjusters=[second.pk])
        assert "1 policyholder could not be given out" in words(page)
        assert list(second.units.all()) == [stranger]


def storm_id():
    return Storm.objects.get().pk
