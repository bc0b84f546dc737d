"""A step cites the clause that it follows, and no other."""

import pytest

from policies.provisions import deadlines
from policies.provisions.cases import cause_clauses

from .builders import cited, lot, settled, unit


def clause_of(sheet, words):
    (clause,) = {step.clause for step in sheet.steps if words in step.text}
    return clause


@pytest.mark.parametrize("terms", [{"harvest_price": "0.3"}, {"rapeseed": True}])
def test_the_harvest_price(terms):
    sheet = settled("canola", terms=terms, plan="RP")
    assert clause_of(sheet, "harvest price, which") == "Commodity Exchange Price Provisions"


def test_canola_planted_after_the_late_period():
    assert settled("canola", line={"planted": "2026-07-10"}).left_out["A"].clause == "BP 16(b)"


def test_a_fields_loss_where_shares_differ():
    sheet = settled("forage", others=[{"share": "0.5"}])
    assert clause_of(sheet, "less the value of its production") == "10(b)(7)"


def test_forages_guarantee():
    assert clause_of(settled("forage"), "× coverage level") == "BP 1"


@pytest.mark.parametrize(
    ("crop", "potential", "unharvested"),
    [
        ("cabbage", "13(d)(1)(iv)", "13(d)(1)(iii)"),
        ("sweet_corn", "14(c)(2)(iii)", "14(c)(2)(i)"),
        ("canola", "12(c)(1)(iv)", "12(c)(1)(iii)"),
        ("forage", "10(c)(1)(iv)", "10(c)(1)(iii) and (f)"),
        ("els_cotton", "10(c)(1)(iv)", "10(c)(1)(iii)"),
    ],
)
def test_potential_on_released_acreage(crop, potential, unharvested):
    appraisal = lot(10, "appraised")
    assert clause_of(settled(crop, appraisal), "appraisal") == unharvested
    assert clause_of(settled(crop, {**appraisal, "released": True}), "appraisal") == potential
    assert (
        clause_of(settled(crop, appraisal, line={"potential": "agreed"}), "appraisal") == potential
    )


def test_what_was_approved_before_cites_nothing():
    sheet = settled("forage", lot(0), claim="indemnity", previously_paid=100)
    assert clause_of(sheet, "Less what was approved before") == ""


@pytest.mark.parametrize(
    ("crop", "duty", "section"),
    [("forage", "no_harvest_notice", "9(a)"), ("sweet_corn", "harvest_end_notice", "13(a)")],
)
def test_a_penalty_borrowed_from_the_basic_provisions_is_declared(crop, duty, section):
    sheet = settled(crop, line={"breach": {"clause": "BP 14(b)(5)", "text": "late", "duty": duty}})
    assert "BP 14(b)(5)" in cited(sheet)
    assert any(section in reading for reading in sheet.readings)


def test_a_second_crop_planted_early():
    sheet = settled("canola", line={"prevented": True, "second_crop": "planted_early"})
    assert "BP 15(f)(2)(i) and 17(f)(5)(i)" in cited(sheet)


@pytest.mark.parametrize(("crop_year", "clause"), [(2012, "9"), (2017, "9(a)(2)")])
def test_the_fifteen_days_for_stalks(crop_year, clause):
    events = {
        "damage_discovered": f"{crop_year}-08-01",
        "harvest_completed": f"{crop_year}-11-01",
        "stalks_required": True,
    }
    header = {"crop": "els_cotton", "crop_year": crop_year, "time_zone": "America/Phoenix"}
    found = deadlines({**header, "look_ahead": True, "events": events}).deadlines
    assert [each.duty.clause for each in found if each.duty.name == "stalks_kept"] == [clause]


@pytest.mark.parametrize(
    ("cause", "clause"),
    [
        ({"code": "13"}, "§9(h)"),
        ({"code": "14"}, "BP 12(d)"),
        ({"code": "15"}, "BP 12(d)"),
        ({"code": "U2"}, "Uninsured: BP 12(b)"),
        ({"code": "91", "avoidable": True}, "Uninsured: BP 12(a)"),
        ({"code": "21", "date": "2026-11-05"}, "Uninsured: §9"),
    ],
)
def test_a_cause(cause, clause):
    case = unit("canola", line={"insured_until": "2026-10-31"}, causes=[{**cause, "percent": 100}])
    assert cause_clauses(case) == [clause]
