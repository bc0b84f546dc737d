"""What the five crops share: floors, causes, shares, second crops and what is payable."""

from decimal import Decimal

import pytest

from policies.provisions import CROPS, settle, summary_of_coverage

from .builders import cited, faulty_fields, lot, settled, unit, values_of

GUARANTEES = {
    "cabbage": 150_000,
    "sweet_corn": 75_000,
    "canola": 30_000,
    "forage": 30_000,
    "els_cotton": 90_000,
}


@pytest.mark.parametrize(
    ("crop", "year", "edition"),
    [
        ("cabbage", 2022, 2011),
        ("cabbage", 2023, 2023),
        ("sweet_corn", 2022, 2008),
        ("sweet_corn", 2023, 2023),
        ("canola", 2024, 2011),
        ("canola", 2025, 2025),
        ("forage", 2022, 2001),
        ("forage", 2023, 2023),
        ("els_cotton", 2016, 2012),
        ("els_cotton", 2017, 2017),
    ],
)
def test_crop_year_picks_the_edition(crop, year, edition):
    assert settled(crop, crop_year=year).edition == edition


def test_an_edition_can_be_pinned():
    assert settled("cabbage", edition=2011).edition == 2011


@pytest.mark.parametrize(
    ("crop", "guarantee"),
    [
        ("cabbage", 55_000),  # 50 × 200 cwt × 5.50
        ("sweet_corn", 27_500),  # 50 × 2,000 × 0.275
        ("canola", 11_000),  # 100 × 1,000 lb × 0.11
        ("forage", 11_000),  # 100 × 2 tons × 55
        ("els_cotton", 33_000),  # 100 × 500 lb × 0.66
    ],
)
def test_cat_is_half_the_yield_at_55_percent_of_the_price(crop, guarantee):
    assert settled(crop, catastrophic=True).guarantee == guarantee


def test_price_election_is_rounded_to_four_places():
    # 0.1835 × 0.67 = 0.122945, so 150,000 lb × 0.1229
    assert settled("canola", terms={"price": "0.1835"}, price_percent="0.67").guarantee == 18_435


@pytest.mark.parametrize(
    ("crop", "approved", "guarantee"),
    [
        ("cabbage", "401", 150_400),  # 300.75 is 300.8 cwt
        ("canola", "2002", 30_040),  # 1,501.5 is 1,502 lb
        ("forage", "4.3", 32_300),  # 3.225 is 3.23 tons
    ],
)
def test_guarantee_per_acre_rounds_half_up(crop, approved, guarantee):
    assert settled(crop, line={"approved_yield": approved}).guarantee == guarantee


@pytest.mark.parametrize(
    ("crop", "floor", "clause"),
    [
        ("cabbage", "other_use_without_consent", "13(d)(1)(i)(C)"),
        ("cabbage", "duty_breached", "13(d)(1)(i)(B)"),
        ("sweet_corn", "no_records", "14(c)(1)(iv)"),
        ("canola", "uninsured_cause", "12(c)(1)(i)(C)"),
        ("forage", "abandoned", "10(c)(1)(i)(A)"),
        ("els_cotton", "other_use_without_consent", "10(c)(1)(i)(B)"),
    ],
)
def test_a_floor_leaves_only_the_other_field_to_pay(crop, floor, clause):
    sheet = settled(crop, lot(10), line={"floor": floor}, others=[{}])
    assert sheet.indemnity == GUARANTEES[crop]
    assert clause in cited(sheet)


def test_production_above_a_floor_counts():
    assert settled("forage", lot(350), line={"floor": "abandoned"}, others=[{}]).indemnity == 25_000


def test_a_floor_is_on_determined_acres():
    # 180 reported acres are insured for $54,000, and A counts 100 acres: $30,000.
    line = {"floor": "abandoned", "reported_acres": "80"}
    assert settled("forage", line=line, others=[{}]).indemnity == 24_000


@pytest.mark.parametrize(
    ("reported", "indemnity", "clause"),
    [("80", 14_000, "BP 6(g)(1)(i)"), ("120", 20_000, "BP 6(g)(1)(ii)")],
)
def test_misreported_acres_take_the_lower_guarantee(reported, indemnity, clause):
    sheet = settled("forage", lot(100), line={"reported_acres": reported})
    assert (sheet.indemnity, clause in cited(sheet)) == (indemnity, True)


def test_misreported_acres_are_compared_for_the_whole_unit():
    sheet = settled("forage", line={"reported_acres": "80"}, others=[{"reported_acres": "110"}])
    assert sheet.guarantee == 57_000


def test_acres_reported_under_the_wrong_share_are_not_paid_at_the_higher_one():
    # A is held to its 100 acres, and B to half of the 50 reported.
    moved = {"reported_acres": "50", "share": "0.5"}
    sheet = settled("forage", line={"reported_acres": "140"}, others=[moved])
    assert sheet.indemnity == 30_000 + 7_500


@pytest.mark.parametrize(("share", "reported"), [("0.5", "0.8"), ("0.8", "0.5")])
def test_the_lower_share_applies(share, reported):
    assert settled("forage", share=share, reported_share=reported).indemnity == 15_000


def test_fields_with_different_shares_each_bear_their_own_loss():
    # The pooled 100 tons are split evenly. A loses $15,000, and B half of $25,000.
    pooled = lot(100, line=None, type="main")
    assert settled("forage", lot(100), pooled, others=[{"share": "0.5"}]).indemnity == 27_500


def test_combined_units_are_named():
    sheet = settled("forage", combined_units=["0001-0001", "0001-0002"])
    assert "0001-0001, 0001-0002" in dict(sheet.notes)["10(a)(1)"]


def commingled_part(quantity, name, liabilities):
    shared = lot(quantity, commingled={"unit": name, "liabilities": liabilities})
    (part,) = values_of(settled("cabbage", shared), "13(a)(1)(ii)")
    return part


def test_commingled_production_follows_liability():
    liabilities = {"1": 60_000, "2": 30_000}
    assert [commingled_part(900, name, liabilities) for name in "12"] == [600, 300]


def test_commingled_parts_add_up_to_the_whole():
    parts = [commingled_part(100, name, dict.fromkeys("123", 5)) for name in "123"]
    assert sorted(parts) == [Decimal("33.3"), Decimal("33.3"), Decimal("33.4")]


@pytest.mark.parametrize(
    ("crop", "cause", "clause"),
    [
        ("cabbage", {"code": "U5"}, "10(b)(1)"),
        ("cabbage", {"code": "U7"}, "10(b)(2)"),
        ("cabbage", {"code": "81", "avoidable": True}, "10(a)(4)"),
        ("sweet_corn", {"code": "U6"}, "11(b)(1)"),
        ("sweet_corn", {"code": "71", "avoidable": True}, "11(a)(6)"),
        ("canola", {"code": "01"}, "9(i)"),
        ("canola", {"code": "U1"}, "BP 12(a)"),
        ("forage", {"code": "U7"}, "8(b)"),
        ("els_cotton", {"code": "81", "avoidable": True}, "8(d)"),
        ("els_cotton", {"code": "U2"}, "BP 12(b)"),
    ],
)
def test_an_excluded_cause_pays_nothing(crop, cause, clause):
    sheet = settled(crop, causes=[{"percent": 100, **cause}])
    assert (sheet.indemnity, clause in cited(sheet)) == (0, True)


@pytest.mark.parametrize("crop", CROPS)
@pytest.mark.parametrize(
    ("day", "insured"),
    [("2026-04-30", False), ("2026-05-01", True), ("2026-09-30", True), ("2026-10-01", False)],
)
def test_damage_is_insured_only_within_the_insurance_period(crop, day, insured):
    period = {"insured_from": "2026-05-01", "insured_until": "2026-09-30"}
    sheet = settled(crop, line=period, causes=[{"code": "21", "percent": 100, "date": day}])
    assert sheet.indemnity == (GUARANTEES[crop] if insured else 0)


def test_a_partly_uninsured_loss_needs_its_appraisal():
    causes = [{"code": "21", "percent": 70}, {"code": "U1", "percent": 30}]
    assert faulty_fields(unit("forage", lot(100), causes=causes)) == ["causes"]
    assert settled("forage", lot(100), lot(50, "uninsured"), causes=causes).indemnity == 15_000


def test_a_late_notice_that_prevents_adjustment_pays_nothing():
    breach = {"clause": "BP 14(b)(5)", "text": "notice was late"}
    assert settled("canola", line={"breach": breach}).indemnity == 0


def test_an_uninsurable_field_is_left_out_with_its_production():
    barred = {"uninsurable": {"clause": "6(b)(2)", "text": "it is grown with oats"}}
    sheet = settled("forage", lot(500, line="B"), others=[barred])
    assert (sheet.indemnity, list(sheet.left_out)) == (30_000, ["B"])


@pytest.mark.parametrize(
    ("crop", "clause"), [("cabbage", "8(b)"), ("canola", "7(b) to (d)"), ("els_cotton", "6(b)")]
)
def test_a_field_that_had_to_be_replanted_and_was_not_is_uninsured(crop, clause):
    sheet = settled(crop, line={"not_replanted": True})
    assert (sheet.guarantee, sheet.left_out["A"].clause) == (0, clause)


@pytest.mark.parametrize(
    ("second", "paid", "withheld"),
    [
        ("pending", 7_000, 13_000),
        ("loss", 7_000, 0),
        ("no_loss", 20_000, 0),
        ("not_insured", 20_000, 0),
        ("double_cropped", 20_000, 0),
    ],
)
def test_second_crop(second, paid, withheld):
    sheet = settled("canola", lot(50_000), line={"second_crop": second})
    assert (sheet.indemnity, sheet.withheld) == (paid, withheld)


def test_a_second_crop_reduces_only_its_own_field():
    # 35% of A's $30,000, and all of B's $10,000
    sheet = settled("canola", lot(100_000, line="B"), line={"second_crop": "loss"}, others=[{}])
    assert sheet.indemnity == 20_500


@pytest.mark.parametrize(
    ("share_of_a", "share_of_b", "paid", "withheld"),
    [("0.5", "1", 15_250, 9_750), ("1", "0.5", 15_500, 19_500)],
)
def test_a_second_crop_holds_back_by_its_own_fields_share(share_of_a, share_of_b, paid, withheld):
    # A loses $30,000 and B $10,000. 65% of the insured's share of A's loss is held back.
    line = {"second_crop": "pending", "share": share_of_a}
    sheet = settled("canola", lot(100_000, line="B"), line=line, others=[{"share": share_of_b}])
    assert (sheet.indemnity, sheet.withheld) == (paid, withheld)


def test_the_rest_is_paid_once_the_second_crop_has_no_loss():
    line = {"second_crop": "no_loss"}
    sheet = settled("canola", lot(50_000), line=line, claim="indemnity", previously_paid=7_000)
    assert sheet.amount_due == 13_000


def test_a_lower_correction_is_an_overpayment():
    sheet = settled("forage", lot(250), claim="indemnity", previously_paid=8_000)
    assert (sheet.amount_due, "BP 24" in cited(sheet)) == (-3_000, True)


@pytest.mark.parametrize(("owed", "offset", "net"), [(1_200, 1_200, 3_800), (9_000, 5_000, 0)])
def test_premium_owed_is_offset(owed, offset, net):
    sheet = settled("forage", lot(250), premium_owed=owed)
    assert (sheet.premium_offset, sheet.net_payment) == (offset, net)


def test_premium_is_not_offset_from_a_replanting_payment():
    line = {"replant": {"appraised_per_acre": 100}}
    assert settled("canola", line=line, claim="replant", premium_owed=900).net_payment == 3_500


def test_a_late_claim_gets_none_of_the_three_payments():
    case = unit(
        "canola",
        line={"replant": {"appraised_per_acre": 100}},
        others=[{"prevented": True}],
        edition=2011,
        terms={"prevented_percent": "0.6"},
    )
    assert settle(case).amount_due == 30_000 + 3_500 + 18_000
    assert settle({**case, "claim_late": True}).amount_due == 0


def test_a_field_with_no_production_is_an_open_question():
    assert "Field A has no production" in settled("canola").open_questions[0]
    assert not settled("canola", lot(0, "appraised")).open_questions


def test_summary_of_coverage():
    case = unit("canola", terms={"premium_rate": "0.1", "premium_factor": "0.9"}, share="0.5")
    (line,) = summary_of_coverage(case).lines
    assert (line.per_acre, line.liability, line.premium) == ("1,500 lb", 15_000, 1_350)


@pytest.mark.parametrize(
    ("line", "premium"), [({"planted": "2026-06-10"}, 3_000), ({"second_crop": "loss"}, 1_050)]
)
def test_premium_ignores_late_planting_and_falls_with_a_second_crop(line, premium):
    assert settled("canola", terms={"premium_rate": "0.1"}, line=line).premium == premium
