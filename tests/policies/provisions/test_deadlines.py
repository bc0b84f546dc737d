"""Both sides of every boundary. August 3, 2026 is a Monday, and the county is in New York."""

import pytest

from policies.provisions import deadlines

END = "23:59:59"


def schedule(crop, keys=(), **events):
    plan = {"plan": "YP"} if crop == "canola" else {}
    case = {"crop": crop, "crop_year": 2026, "time_zone": "America/New_York", **plan}
    found = deadlines({**case, **dict(keys), "events": events}).deadlines
    return {each.duty.name: each for each in found}


def local(moment):
    return f"{moment:%m-%d %H:%M:%S}"


def due(duty, crop, keys=(), **events):
    deadline = schedule(crop, keys, **events).get(duty)
    return deadline and local(deadline.due)


@pytest.mark.parametrize(
    ("discovered", "expected"),
    [
        ("2026-08-03T09:30", "2026-08-06T09:30:00-04:00"),
        ("2026-08-03", "2026-08-06T23:59:59-04:00"),
        ("2026-08-04T02:00Z", "2026-08-06T22:00:00-04:00"),
        ("2026-03-05T01:00", "2026-03-08T01:00:00-05:00"),
        ("2026-03-05T02:00", "2026-03-08T03:00:00-04:00"),
        ("2026-10-29T01:30", "2026-11-01T01:30:00-04:00"),
        ("2026-10-29T02:30", "2026-11-01T01:30:00-05:00"),
    ],
)
def test_72_hours_are_elapsed_hours(discovered, expected):
    notice = schedule("forage", damage_discovered=discovered)["damage_notice"]
    assert notice.due.isoformat() == expected


@pytest.mark.parametrize(
    ("discovered", "closed", "latest"),
    [
        ("2026-08-04T09:00", [], "08-07 09:00:00"),  # due on Friday
        ("2026-08-05T00:00", [], f"08-10 {END}"),  # Saturday
        ("2026-08-06T23:59", [], f"08-10 {END}"),  # Sunday
        ("2026-08-07T00:00", [], "08-10 00:00:00"),  # Monday
        ("2026-08-04T09:00", ["2026-08-07", "2026-08-10"], f"08-11 {END}"),
        ("2026-06-30T09:00", [], f"07-06 {END}"),  # July 4 is observed on Friday the 3rd
        ("2026-10-09T09:00", [], f"10-13 {END}"),  # Columbus Day
        ("2026-06-16T09:00", [], f"06-22 {END}"),  # Juneteenth
        ("2020-06-16T09:00", [], "06-19 09:00:00"),  # which was no holiday before 2021
        ("2021-12-28T09:00", [], f"01-03 {END}"),  # New Year's Day, observed the year before
        ("2026-12-21T09:00", [], "12-24 09:00:00"),
    ],
)
def test_a_notice_due_while_the_office_is_shut_moves(discovered, closed, latest):
    found = schedule("forage", {"office_closed": closed}, damage_discovered=discovered)
    assert local(found["damage_notice"].latest) == latest


@pytest.mark.parametrize(
    ("crop", "discovered", "expected"),
    [
        ("canola", "2026-08-15T23:00", "08-18 23:00:00"),
        ("canola", "2026-08-16T01:00", f"08-18 {END}"),
        ("cabbage", "2026-08-16T01:00", "08-19 01:00:00"),
    ],
)
def test_15_days_after_insurance_ends_limit_all_but_cabbage(crop, discovered, expected):
    events = {"damage_discovered": discovered, "insurance_ended": "2026-08-03"}
    assert due("damage_notice", crop, **events) == expected


@pytest.mark.parametrize(
    ("harvest", "clause", "latest"),
    [
        (None, "12(b)", "08-10 23:30:00"),
        ("2026-08-23", "12(b)", "08-10 23:30:00"),
        ("2026-08-22", "12(c)(1)", "08-08 23:30:00"),  # a Saturday, and it does not move
        ("2026-08-01", "12(c)(1)", "08-08 23:30:00"),
    ],
)
def test_cabbage_damage_near_harvest_is_reported_immediately(harvest, clause, latest):
    # Still August 7 in the county.
    found = schedule("cabbage", damage_discovered="2026-08-08T03:30Z", harvest_start=harvest)
    notice = found["damage_notice"]
    assert (notice.duty.clause, local(notice.latest)) == (clause, latest)


def test_the_office_says_what_immediately_means():
    events = {"damage_discovered": "2026-08-03T09:00", "harvest_start": "2026-08-10"}
    notice = schedule("cabbage", {"immediate_hours": 1}, **events)["damage_notice"]
    assert (local(notice.due), "1 hour after" in notice.text) == ("08-03 10:00:00", True)


RP = {"plan": "RP"}
AHEAD = {"look_ahead": True}
RELEASED = {"harvest_price_released": "2026-10-01"}
ENDED = {"insurance_ended": "2026-09-01"}
SALE = {"direct_sale_start": "2026-08-25"}
HARVEST = {"harvest_start": "2026-08-20"}
CLAIMING = {"intends_to_claim": True}
PROVEN = {"records_prove_sale": True}
REPORTING = {"acreage_reporting_date": "2026-07-15"}
COMPLETED = {"harvest_completed": "2026-09-01"}


def found_on(day):
    return {"damage_discovered": f"2026-{day}"}


# For each duty: the crop, the case's keys, its events, and the day that it is due, if it exists.
DAYS = {
    "written_confirmation": [
        ("canola", {}, {"oral_notice": "2026-08-04T03:00Z", **found_on("08-03")}, "08-18"),
        ("canola", {}, found_on("08-03"), None),
    ],
    "revenue_notice": [
        ("canola", RP, RELEASED, "11-15"),
        ("canola", {"plan": "RP-HPE"}, RELEASED, "11-15"),
        ("canola", RP, RELEASED | found_on("08-03"), None),
        ("canola", RP, {}, None),
        ("canola", {}, RELEASED, None),
    ],
    "prevented_notice": [
        ("canola", {}, {"prevented_final_date": "2026-05-31"}, "06-03"),
        ("canola", {}, {"prevented_decided": "2026-06-08"}, "06-11"),
        (
            "els_cotton",
            {},
            {"prevented_final_date": "2026-05-31", "prevented_decided": "2026-06-08"},
            "06-03",
        ),
        ("cabbage", {}, {"prevented_final_date": "2026-05-31"}, None),
    ],
    "harvest_end_notice": [
        ("sweet_corn", {}, CLAIMING | {"calendar_end": "2026-08-10"}, "08-13"),
        (
            "sweet_corn",
            {},
            CLAIMING | {"calendar_end": "2026-08-10", "harvest_should_start": "2026-08-09"},
            "08-12",
        ),
        (
            "sweet_corn",
            {},
            CLAIMING | {"calendar_end": "2026-08-10", "harvest_discontinued": "2026-08-08"},
            "08-11",
        ),
        (
            "sweet_corn",
            {},
            CLAIMING | {"calendar_end": "2026-08-10", "harvest_discontinued": "2026-08-11"},
            "08-13",
        ),
        ("sweet_corn", {}, {"calendar_end": "2026-08-10"}, None),
    ],
    "direct_marketing_notice": [
        ("cabbage", {"edition": 2011}, SALE | HARVEST, "08-05"),
        ("cabbage", {}, SALE, "08-10"),
        ("cabbage", {}, HARVEST, None),
        ("sweet_corn", {"edition": 2008}, SALE | HARVEST, "08-10"),
        ("sweet_corn", {}, SALE | HARVEST, "08-05"),
        ("forage", {"edition": 2001}, SALE | HARVEST, "08-10"),
        ("forage", {"edition": 2001}, SALE | PROVEN, None),
        ("forage", {}, SALE | HARVEST | PROVEN, "08-05"),
        ("canola", {}, SALE, None),
    ],
    "no_harvest_notice": [
        ("cabbage", {}, HARVEST | {"harvest_should_start": "2026-08-21"}, "08-06"),
        (
            "cabbage",
            {},
            HARVEST | {"harvest_should_start": "2026-08-21", "other_use": True},
            "08-05",
        ),
        (
            "cabbage",
            {},
            HARVEST | {"harvest_should_start": "2026-08-19", "other_use": True},
            "08-04",
        ),
        ("cabbage", {}, {"other_use": True}, None),
        ("forage", {}, {"harvest_should_start": "2026-08-21"}, "08-24"),
        ("sweet_corn", {}, {"harvest_should_start": "2026-08-21"}, None),
    ],
    "pre_harvest_notice": [
        ("forage", {}, CLAIMING | HARVEST | found_on("08-05T23:59"), "08-05"),
        ("forage", {}, CLAIMING | HARVEST | found_on("08-06T00:00"), None),
        ("forage", {}, CLAIMING | HARVEST, None),
        ("forage", {}, HARVEST | found_on("08-01"), None),
    ],
    "grazing_notice": [
        ("forage", {}, {"grazing_start": "2026-09-03"}, "08-29"),
        ("canola", {}, {"grazing_start": "2026-09-03"}, None),
    ],
    "claim": [
        ("canola", {}, ENDED | RELEASED, "10-31"),
        ("canola", RP, ENDED | RELEASED, "11-30"),
        ("canola", RP, ENDED | {"harvest_price_released": "2026-08-31"}, "10-31"),
        ("canola", RP, ENDED, None),
        ("canola", RP, RELEASED, None),
        ("forage", {}, ENDED | {"claim_extended_to": "2026-11-01"}, "11-01"),
        ("forage", {}, ENDED | {"claim_extended_to": "2026-10-30"}, "10-31"),
    ],
    "payment": [
        ("forage", {}, {"agreement": "2026-10-01"}, "10-31"),
        ("forage", {}, {"agreement": "2026-10-01", "award": "2026-10-02"}, "11-01"),
        ("forage", {}, {"agreement": "2026-10-01", "award": "2026-09-30"}, "10-31"),
    ],
    "first_contact": [
        ("forage", {"first_contact_hours": 48}, {"notice_received": "2026-08-03"}, "08-05"),
        ("forage", {}, {"notice_received": "2026-08-03"}, None),
    ],
    "inspection": [("forage", {"inspection_days": 10}, {"notice_received": "2026-08-03"}, "08-13")],
    "acreage_report": [("forage", AHEAD, REPORTING, "07-15"), ("forage", {}, REPORTING, None)],
    "marketing_certification": [
        (
            "canola",
            AHEAD,
            REPORTING | SALE | HARVEST | {"direct_marketing_decided": "2026-07-15"},
            "07-15",
        ),
        (
            "canola",
            AHEAD,
            REPORTING | SALE | HARVEST | {"direct_marketing_decided": "2026-07-16"},
            "08-05",
        ),
        ("canola", AHEAD | {"edition": 2011}, REPORTING | SALE, None),
        ("canola", AHEAD, REPORTING, None),
    ],
    "insurance_ends": [("cabbage", AHEAD, {"calendar_end": "2026-11-25"}, "11-25")],
    "last_damage_notice": [
        ("canola", AHEAD, {"calendar_end": "2026-10-31"}, "11-15"),
        ("canola", AHEAD, {"calendar_end": "2026-10-31"} | ENDED, "09-16"),
        ("canola", AHEAD, ENDED | found_on("08-03"), None),
        ("cabbage", AHEAD, ENDED, None),
    ],
    "harvest_near": [("cabbage", AHEAD, HARVEST, "08-05"), ("forage", AHEAD, HARVEST, None)],
    "samples_kept": [
        ("cabbage", AHEAD, HARVEST | COMPLETED | found_on("08-04"), None),
        ("cabbage", AHEAD, HARVEST | COMPLETED | found_on("08-05"), "09-16"),
        ("canola", AHEAD, HARVEST | COMPLETED | found_on("08-05"), None),
        ("canola", AHEAD, HARVEST | COMPLETED | found_on("08-06"), "09-16"),
        ("els_cotton", AHEAD | {"edition": 2012}, HARVEST | COMPLETED | found_on("08-04"), None),
        ("els_cotton", AHEAD | {"edition": 2012}, HARVEST | COMPLETED | found_on("08-05"), "09-16"),
        ("els_cotton", AHEAD, HARVEST | COMPLETED | found_on("08-05"), None),
        ("els_cotton", AHEAD, HARVEST | COMPLETED | found_on("08-06"), "09-16"),
    ],
    "stalks_kept": [
        ("els_cotton", AHEAD | {"edition": 2012}, COMPLETED | found_on("06-01"), "09-16"),
        ("els_cotton", AHEAD | {"edition": 2012}, COMPLETED, None),
        ("els_cotton", AHEAD, COMPLETED | found_on("06-01"), None),
        ("els_cotton", AHEAD, COMPLETED | found_on("06-01") | {"stalks_required": True}, "09-16"),
    ],
}


@pytest.mark.parametrize(
    ("duty", "crop", "keys", "events", "day"),
    [(duty, *row) for duty, rows in DAYS.items() for row in rows],
)
def test_when_each_duty_exists_and_falls_due(duty, crop, keys, events, day):
    assert due(duty, crop, keys, **events) == (day and f"{day} {END}")


def test_notices_move_off_a_saturday_but_the_claim_and_the_payment_do_not():
    found = schedule("forage", agreement="2026-10-01", grazing_start="2026-11-05", **ENDED)
    assert {local(each.due) for each in found.values()} == {f"10-31 {END}"}
    latest = {name: local(each.latest)[:5] for name, each in found.items()}
    assert latest == {"grazing_notice": "11-02", "claim": "10-31", "payment": "10-31"}


def test_deadlines_come_in_order():
    found = schedule(
        "forage", agreement="2026-07-01", grazing_start="2026-07-01", **found_on("09-01")
    )
    assert list(found) == ["grazing_notice", "payment", "damage_notice"]


@pytest.mark.parametrize(
    ("crop", "words"), [("cabbage", "on or after this"), ("canola", "found after this")]
)
def test_the_warning_before_harvest_says_whether_its_own_day_counts(crop, words):
    assert words in schedule(crop, AHEAD, **HARVEST)["harvest_near"].text


def test_only_notices_counted_in_hours_may_be_oral():
    found = schedule("forage", grazing_start="2026-09-03", **found_on("08-03"))
    oral = {name: each.duty.by_word_of_mouth for name, each in found.items()}
    assert oral == {"damage_notice": True, "grazing_notice": False}
