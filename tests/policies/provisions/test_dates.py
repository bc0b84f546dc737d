"""The Crop Provisions' own tables of dates."""

from datetime import date

import pytest

from policies.provisions import CROPS, CaseError
from policies.provisions.basic.dates import Setting, acreage_report_due


def table(crop, year, place, practice="", type=""):
    state, _, county = place.partition(" ")
    setting = Setting(year, state, county, type, practice)
    dates = CROPS[crop].provision_dates(setting, CROPS[crop].edition_in(setting).year)
    return {name: dated.date.isoformat() for name, dated in dates.items()}


@pytest.mark.parametrize(
    ("year", "place", "period", "ends"),
    [
        (2011, "TX", "Summer", "2010-12-31"),
        (2011, "TX", "Fall", "2011-02-15"),
        (2011, "TX", "Winter", "2011-04-30"),
        (2011, "AK", "Spring", "2011-10-01"),
        (2011, "FL", "Fall", "2011-02-15"),
        (2011, "FL", "Winter", "2011-04-15"),
        (2011, "FL", "Spring", "2011-05-31"),
        (2011, "GA Tift County", "Fall", "2011-01-15"),
        (2011, "GA Rabun", "Spring", "2011-09-15"),
        (2011, "GA Rabun", "Summer", "2011-10-31"),
        (2011, "GA Fulton", "Spring", None),
        (2011, "IL", "Summer", "2011-11-25"),
        (2011, "NY", "Spring", "2011-09-30"),
        (2011, "NJ", "Spring", None),
        (2011, "NC", "Fall", "2011-12-31"),
        (2011, "OR", "Fall", "2011-12-31"),
        (2011, "VA", "Early Spring", "2011-07-31"),
        (2011, "VA", "Spring", "2011-09-15"),
        (2011, "WI", "Summer", "2011-11-05"),
        (2026, "GA Fulton", "Spring", "2026-06-15"),
        (2026, "IL", "Summer", None),
        (2026, "NY", "Spring", "2026-11-25"),
        (2026, "NJ", "Spring", "2026-09-30"),
        (2026, "OR", "Fall", "2027-03-01"),
        (2026, "OR", "Spring", "2026-12-31"),
        (2026, "VA", "Spring", None),
    ],
)
def test_cabbage_end_of_insurance(year, place, period, ends):
    dates = table("cabbage", year, place, f"{period} Planted", "Red (Fresh)")
    assert dates.get("end_of_insurance_date") == ends


@pytest.mark.parametrize(
    ("crop", "ends"), [("canola", "2026-10-31"), ("els_cotton", "2027-01-31"), ("forage", None)]
)
def test_other_ends_of_insurance(crop, ends):
    assert table(crop, 2026, "TX").get("end_of_insurance_date") == ends


@pytest.mark.parametrize(
    ("crop", "year", "place", "practice", "cancellation", "termination", "next_change"),
    [
        ("cabbage", 2012, "TX", "", "2011-07-01", "2012-07-01", "2012-04-30"),
        ("cabbage", 2012, "WA", "", "2012-02-01", "2013-02-01", "2012-11-30"),
        ("sweet_corn", 2012, "GA Early", "Fall Planted", "2011-07-31", "2012-07-31", "2012-04-30"),
        ("sweet_corn", 2012, "SC", "", "2012-02-15", "2013-02-15", "2012-11-30"),
        ("sweet_corn", 2026, "SC", "", "2026-03-15", "2027-03-15", "2026-11-30"),
        ("sweet_corn", 2026, "GA Toombs", "", "2026-02-15", "2027-02-15", "2026-11-30"),
        ("canola", 2012, "AL", "", "2011-09-30", "2012-09-30", "2012-06-30"),
        ("canola", 2012, "OK", "Fall Seeded", "2011-08-31", "2012-08-31", "2012-06-30"),
        ("canola", 2012, "ND", "", "2012-03-15", "2013-03-15", "2012-11-30"),
        ("canola", 2026, "ID Teton", "", "2026-03-15", "2027-03-15", "2026-11-30"),
        ("canola", 2026, "ID Latah", "", "2025-08-31", "2026-10-31", "2026-06-30"),
        ("forage", 2012, "UT", "", "2011-10-31", "2012-10-31", "2012-06-30"),
        ("forage", 2026, "UT", "", "2025-09-30", "2026-09-30", "2026-06-30"),
        ("forage", 2026, "AZ", "", "2025-10-31", "2026-10-31", "2026-06-30"),
        ("els_cotton", 2012, "NM", "", "2012-03-15", "2013-03-15", "2012-11-30"),
        ("els_cotton", 2012, "CA", "", "2012-02-28", "2013-02-28", "2012-11-30"),
    ],
)
def test_contract_dates(crop, year, place, practice, cancellation, termination, next_change):
    dates = table(crop, year, place, practice)
    found = [dates[f"{name}_date"] for name in ("cancellation", "termination", "contract_change")]
    assert found == [cancellation, termination, next_change]


@pytest.mark.parametrize(
    ("crop", "year", "state", "edition"),
    [
        ("cabbage", 2011, "TX", 2011),
        ("cabbage", 2023, "TX", 2011),
        ("cabbage", 2024, "TX", 2023),
        ("cabbage", 2023, "NY", 2023),
        ("sweet_corn", 2008, "NY", 2008),
        ("sweet_corn", 2009, "FL", 2008),
        ("sweet_corn", 2023, "FL", 2008),
        ("sweet_corn", 2024, "FL", 2023),
        ("sweet_corn", 2023, "NY", 2023),
    ],
)
def test_an_edition_starts_a_year_later_where_contracts_change_in_april(crop, year, state, edition):
    assert CROPS[crop].edition_in(Setting(year, state, "")).year == edition


def test_florida_sweet_corn_has_no_edition_in_2008():
    with pytest.raises(CaseError, match="starts with crop year 2009"):
        CROPS["sweet_corn"].edition_in(Setting(2008, "FL", ""))


# The first is the example of BP 6(a)(3)(iii). The county's reporting date is July 15.
@pytest.mark.parametrize(
    ("final", "late_days", "planted", "due"),
    [
        (10, 0, 9, date(2026, 7, 20)),
        (10, 0, 4, date(2026, 7, 15)),
        (9, 0, 9, date(2026, 7, 15)),
        (1, 25, 2, date(2026, 7, 31)),
        (1, 25, None, date(2026, 7, 31)),
        (1, 5, 2, date(2026, 7, 15)),
    ],
)
def test_planting_can_put_off_the_acreage_report(final, late_days, planted, due):
    assert due == acreage_report_due(
        date(2026, 7, 15),
        final_planting=date(2026, 7, final),
        late_days=late_days,
        planted=planted and date(2026, 7, planted),
        prevented=not planted,
    )
