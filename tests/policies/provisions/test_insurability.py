from datetime import date

import pytest

from policies.provisions import CROPS
from policies.provisions.basic.dates import Dated, Setting
from policies.provisions.basic.insurability import Ending, Planting

PLANTED = date(2026, 5, 1)
WINDOW = {"earliest_planting_date": date(2026, 4, 1), "final_planting_date": date(2026, 5, 31)}


def standing(crop, answers=(), county=(), dates=(), *, edition=None, place=(), **facts):
    """A line in Michigan in 2026, under the later edition unless one is named."""
    provisions = CROPS[crop]
    practice = "Non-Irrigated" if crop == "els_cotton" else "Spring Planted Irrigated"
    setting = Setting(2026, **{"state": "MI", "county": "Bay", "practice": practice, **dict(place)})
    edition = edition or provisions.editions[-1].year
    own = {name: Dated(day, "County terms", False) for name, day in dict(dates).items()}
    planting = Planting(
        setting,
        edition,
        provisions.provision_dates(setting, edition) | own,
        dict(answers),
        dict(county),
        **{"planted": date(2023, 5, 1) if crop == "forage" else PLANTED, **facts},
    )
    return provisions.insurability(planting).standing()


def bars(*arguments, **facts):
    return [bar.clause for bar in standing(*arguments, **facts).bars]


@pytest.mark.parametrize(
    ("crop", "answer", "clause", "county_waiver", "agreement_waives"),
    [
        ("cabbage", "narrow_rows", "1", "narrow_rows_allowed", True),
        ("cabbage", "not_hybrid", "7(a)(2)", "non_hybrid_allowed", False),
        ("cabbage", "interplanted", "7(a)(5)(i)", "interplanting_allowed", False),
        ("cabbage", "direct_marketed", "7(a)(5)(ii)", "direct_marketing_allowed", False),
        ("cabbage", "rotation_not_met", "8(a)", None, False),
        ("sweet_corn", "narrow_rows", "1", "narrow_rows_allowed", True),
        ("sweet_corn", "not_for_fresh_market", "8(b)(1)", None, False),
        ("sweet_corn", "new_grower", "8(b)(4)", None, False),
        ("sweet_corn", "interplanted", "8(c)(1)", None, False),
        ("sweet_corn", "in_sod", "8(c)(2)", None, False),
        ("sweet_corn", "direct_marketed", "8(c)(3)", "direct_marketing_allowed", True),
        ("sweet_corn", "indemnified_last_period", "9(b)(2)", None, False),
        ("canola", "not_incorporated", "1", "broadcast_allowed", True),
        ("canola", "not_for_seed", "6(b)", None, False),
        ("canola", "interplanted", "6(c)(1)", "interplanting_allowed", True),
        ("canola", "in_sod", "6(c)(2)", "sod_allowed", True),
        ("canola", "rotation_not_met", "7(a)", None, False),
        ("forage", "for_grazing", "6(a)(2)", None, False),
        ("forage", "with_other_crop", "6(b)(2)", None, False),
        ("els_cotton", "not_in_rows", "1", "rowless_allowed", True),
        ("els_cotton", "in_sod", "5(b)(1)", "sod_allowed", True),
        ("els_cotton", "interplanted", "5(b)(2)", "interplanting_allowed", True),
        ("els_cotton", "after_hay", "5(b)(3)", "following_allowed", True),
        ("els_cotton", "after_small_grain", "5(b)(4)", "following_allowed", True),
    ],
)
def test_each_bar_and_what_lifts_it(crop, answer, clause, county_waiver, agreement_waives):
    assert bars(crop, {answer: True}) == [clause]
    if county_waiver:
        assert bars(crop, {answer: True}, {county_waiver: True}) == []
    claimed = {answer: True, "written_agreement": True}
    assert bars(crop, claimed) == [clause]
    assert bars(crop, claimed, has_written_agreement=True) == ([] if agreement_waives else [clause])


@pytest.mark.parametrize(("crop", "clause"), [("cabbage", "7(a)(3)"), ("sweet_corn", "8(b)(2)")])
@pytest.mark.parametrize(
    ("day", "inside"), [((3, 31), False), ((4, 1), True), ((5, 31), True), ((6, 1), False)]
)
def test_planting_period(crop, clause, day, inside):
    assert bars(crop, dates=WINDOW, planted=date(2026, *day)) == ([] if inside else [clause])


def test_cabbage_transplants_need_inspection_only_where_the_county_says():
    answers = {"uninspected_transplants": True}
    assert bars("cabbage", answers) == []
    assert bars("cabbage", answers, {"inspected_transplants_required": True}) == ["7(a)(1)"]


def test_processing_cabbage_needs_its_contract():
    place = {"type": "Green (Proc)"}
    contract = {"has_processor_contract": True}
    assert bars("cabbage", place=place) == ["6 and 7(a)(4)(ii)"]
    assert bars("cabbage", place=place, **contract) == []
    assert bars("cabbage", {"outside_contract": True}, place=place, **contract) == ["7(a)(4)(ii)"]


def test_sweet_corn_must_be_irrigated():
    place = {"practice": "Organic(Certified) Non-Irr."}
    assert bars("sweet_corn", place=place) == ["8(b)(3)"]
    assert bars("sweet_corn", county={"non_irrigated_allowed": True}, place=place) == []


def test_irrigated_cotton_may_follow_hay():
    assert bars("els_cotton", {"after_hay": True}, place={"practice": "Irrigated"}) == []


@pytest.mark.parametrize(
    ("requested", "inspected", "stand", "begins"),
    [
        (None, None, None, None),
        ("2026-03-16", None, None, None),
        ("2026-03-15", "2026-04-20", "adequate", date(2026, 4, 20)),
        ("2026-03-15", "2026-05-31", "inadequate", None),
        ("2026-03-15", "2026-06-01", "inadequate", date(2026, 5, 31)),
        ("2026-03-15", None, None, date(2026, 5, 31)),
    ],
)
def test_canola_sown_in_the_fall_where_there_is_only_a_spring_date(
    requested, inspected, stand, begins
):
    found = standing(
        "canola",
        {
            "coverage_requested_on": requested,
            "stand_inspected_on": inspected,
            "spring_stand": stand,
        },
        dates={**WINDOW, "sales_closing_date": date(2026, 3, 15)},
        place={"type": "Spring Oleic Canola", "practice": "Non-Irrigated"},
        planted=date(2025, 10, 1),
    )
    assert [bar.clause for bar in found.bars] == ([] if begins else ["7(e)"])
    assert not begins or found.begins.date == begins


@pytest.mark.parametrize(
    ("seeded", "edition", "expected"),
    [
        (date(2025, 6, 30), 2001, []),
        (date(2025, 7, 1), 2001, ["6(a)(2)"]),
        (date(2026, 4, 1), 2023, ["6(a)(3)"]),
        (date(2020, 7, 1), 2001, []),
        (date(2020, 6, 30), 2001, ["6(b)(3)"]),
    ],
)
def test_forage_year_of_establishment_and_age(seeded, edition, expected):
    assert bars("forage", county={"oldest_stand": 5}, planted=seeded, edition=edition) == expected


@pytest.mark.parametrize(("stand", "expected"), [("5.9", ["6(b)(1)"]), ("6", [])])
def test_forage_stand(stand, expected):
    assert bars("forage", {"stand": stand}, {"adequate_stand": 6}) == expected


def test_the_older_forage_edition_does_not_bar_grazing():
    assert bars("forage", {"for_grazing": True}, edition=2001) == []


@pytest.mark.parametrize(
    ("state", "county", "seeded", "begins", "ends"),
    [
        ("MI", "Bay", date(2025, 5, 1), date(2026, 5, 22), date(2026, 10, 15)),
        ("ID", "Ada", date(2025, 5, 1), date(2026, 4, 15), date(2026, 10, 15)),
        ("CA", "Modoc County", date(2025, 5, 1), date(2026, 4, 15), date(2026, 10, 15)),
        ("CA", "Kern", date(2025, 5, 1), date(2025, 12, 1), date(2026, 11, 30)),
        ("MI", "Bay", date(2024, 8, 1), date(2025, 10, 16), date(2026, 10, 15)),
        ("MI", "Bay", date(2024, 5, 1), date(2025, 10, 16), date(2026, 10, 15)),
    ],
)
def test_forage_insurance_period_in_the_older_edition(state, county, seeded, begins, ends):
    found = standing(
        "forage", edition=2001, place={"state": state, "county": county}, planted=seeded
    )
    assert (found.begins.date, found.ends.date) == (begins, ends)


def test_the_later_forage_edition_needs_the_countys_dates():
    assert len(standing("forage").unknown) == 2
    dates = {"attachment_date": date(2025, 11, 1), "end_of_insurance_date": date(2026, 10, 1)}
    found = standing("forage", dates=dates, planted=date(2025, 5, 1))
    assert (found.begins.date, found.ends.date, found.unknown) == (*dates.values(), [])


@pytest.mark.parametrize("crop", ["cabbage", "sweet_corn", "canola", "els_cotton"])
@pytest.mark.parametrize(
    ("accepted", "begins"), [(date(2026, 4, 30), PLANTED), (date(2026, 5, 2),) * 2]
)
def test_insurance_begins_at_the_later_of_acceptance_and_planting(crop, accepted, begins):
    assert standing(crop, application_accepted=accepted).begins.date == begins


@pytest.mark.parametrize(
    ("facts", "ends"),
    [
        ({}, date(2026, 8, 9)),
        ({"replanted": date(2026, 5, 20)}, date(2026, 8, 28)),
        ({"county": {"days_insured": 110}}, date(2026, 8, 19)),
        ({"dates": {"end_of_insurance_date": date(2026, 9, 30)}}, date(2026, 9, 30)),
    ],
)
def test_sweet_corn_is_insured_for_100_days_unless_the_county_says(facts, ends):
    assert standing("sweet_corn", **facts).ends.date == ends


@pytest.mark.parametrize(
    ("crop", "ending", "clause"),
    [
        ("cabbage", Ending.NOT_HARVESTED, "9(b)(1)"),
        ("sweet_corn", Ending.HARVESTED, "10(e)"),
        ("canola", Ending.DESTROYED, "BP 11(b)(1)"),
        ("canola", Ending.GRAZED, "BP 11(b)"),
        ("forage", Ending.LAST_CUTTING, "7(b)(2)"),
        ("forage", Ending.GRAZED, "7(b)(4)"),
        ("els_cotton", Ending.REMOVED, "7(a)"),
    ],
)
def test_an_event_ends_insurance_early(crop, ending, clause):
    ends = standing(crop, ended=date(2026, 8, 1), ending=ending).ends
    assert (ends.date, ends.source) == (date(2026, 8, 1), clause)


def test_the_earliest_ending_wins():
    late = {"ended": date(2026, 11, 1), "ending": Ending.HARVESTED}
    assert standing("canola", **late).ends.date == date(2026, 10, 31)
    assert standing("canola", **late, finally_adjusted=date(2026, 7, 1)).ends.date == date(
        2026, 7, 1
    )
