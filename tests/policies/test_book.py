from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from policies.models import AcreageRevision, Policy, Policyholder
from tests.office import words
from tests.pages import questioned, refusal, send


@pytest.fixture
def staff(office):
    return office.client(office.adjuster)


def policy_page(staff, unit):
    return words(staff.get(unit.policy.get_absolute_url()))


@pytest.mark.parametrize(
    ("crop", "typed", "field"),
    [
        ("canola", {"plan": "RP", "catastrophic": "on"}, "catastrophic"),
        ("canola", {"plan": "RP", "price_percent": "90"}, "price_percent"),
        (
            "canola",
            {"plan": "YP", "catastrophic": "on", "prevented_buy_up": ".05"},
            "prevented_buy_up",
        ),
        (
            "sweet_corn",
            {"catastrophic": "on", "minimum_value_option": "on"},
            "minimum_value_option",
        ),
        ("cabbage", {"coverage_level": ""}, "coverage_level"),
        ("cabbage", {"price_percent": "120%"}, "price_percent"),
        ("cabbage", {"crop_year": "2010"}, "crop_year"),
        ("cabbage", {"crop_year": "26"}, "crop_year"),
        ("cabbage", {"county": "Orleans"}, "county"),
        ("cabbage", {"county": "Orlens, NY"}, "county"),
    ],
)
def test_elections_that_the_provisions_do_not_offer_are_refused(staff, crop, typed, field):
    form = reverse("policy-new", args=[Policyholder.objects.create(name="A farm").pk, crop])
    assert list(
        refusal(
            staff, form, **{"number": "1", "county": "Erie, NY", "coverage_level": "75%", **typed}
        )
    ) == [field]


def test_all_of_a_crop_in_a_county_takes_one_election(office, staff):
    form = reverse("policy-new", args=[office.policy().policyholder_id, "cabbage"])
    errors = refusal(staff, form, number="2", county="Orleans, NY", coverage_level="75%")
    assert "one coverage level" in errors["__all__"]


def test_elections_change_after_sales_closing_only_to_correct_an_error(office, staff):
    form = reverse("policy-edit", args=[office.unit().policy_id])
    # March 15 is a Sunday.
    assert (
        "closed on Mar 16, 2026" in refusal(staff, form, coverage_level="75%")["corrects_an_error"]
    )
    assert "75%" in words(send(staff, form, coverage_level="75%", corrects_an_error="on"))


def test_an_option_closes_with_the_other_elections(office, staff):
    form = reverse("policy-edit", args=[office.unit("sweet_corn").policy_id])
    assert "corrects_an_error" in refusal(staff, form, minimum_value_option="on")
    assert "300" in words(send(staff, form, best_recent_yield="300"))


def test_no_full_tax_number_is_stored(staff):
    assert "tax_last_four" in refusal(
        staff, reverse("policyholder-new"), name="A", tax_last_four="123456789"
    )


@pytest.mark.parametrize(
    ("crop", "elections", "typed"),
    [
        ("cabbage", {"catastrophic": True}, {"structure": "optional"}),
        ("forage", {}, {"structure": "optional", "divided_by": "type"}),
    ],
)
def test_units_that_the_provisions_do_not_offer_are_refused(office, staff, crop, elections, typed):
    assert refusal(staff, reverse("unit-new", args=[office.policy(crop, **elections).pk]), **typed)


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"practice": "Fall Planted"}, "practice"),
        ({"share": "50%"}, "share"),
        ({"share": "120"}, "share"),
        ({"acres": "0"}, "acres"),
        ({"approved_yield": ""}, "approved_yield"),
        ({"planted_on": "2026-08-06"}, "planted_on"),
        ({"planted_on": "2016-05-01"}, "planted_on"),
        ({"field": "A"}, "field"),
    ],
)
def test_a_bad_acreage_line_is_an_error_beside_its_field(office, staff, typed, field):
    line = {"field": "B", "acres": "10", "approved_yield": "500", **typed}
    assert list(refusal(staff, reverse("line-new", args=[office.unit().pk]), **line)) == [field]


def test_an_enterprise_unit_pays_each_field_at_its_own_share(office):
    unit = office.unit(
        "canola", {"farm": "1"}, {"farm": "2", "share": Decimal("0.5")}, structure="enterprise"
    )
    office.notice(unit)
    for field in "AB":
        office.harvest(unit, 60000, field)
    assert office.due(unit) == 8000 + 4000


@pytest.mark.parametrize(
    ("crop", "answer", "clause"),
    [
        ("cabbage", {"rotation_not_met": "on"}, "§8(a)"),
        ("sweet_corn", {"new_grower": "on"}, "§8(b)(4)"),
        ("canola", {"planted_on": "2025-09-10"}, "§7(e)"),
        ("forage", {"planted_on": "2025-08-15"}, "§6(a)(3)"),
        ("els_cotton", {"in_sod": "on"}, "§5(b)(1)"),
    ],
)
def test_a_line_shows_the_clause_that_makes_it_uninsurable_and_is_left_out(
    office, staff, crop, answer, clause
):
    unit = office.unit(crop)
    office.notice(unit)
    assert "Insurable" in policy_page(staff, unit)
    form = reverse("line-edit", args=[unit.pk, office.field(unit).pk])
    (questioned if crop == "canola" else send)(staff, form, ground="our_error", **answer)
    page = policy_page(staff, unit)
    assert "Not insurable" in page
    assert clause in page
    assert office.due(unit) == 0


def test_only_the_crops_own_questions_are_asked(office, staff):
    forage, corn = (
        staff.get(reverse("line-new", args=[office.unit(c).pk])).text
        for c in ("forage", "sweet_corn")
    )
    assert ("grazed" in forage, "grazed" in corn) == (True, False)
    assert ("Approved yield" in forage, "Approved yield" in corn) == (True, False)


def test_a_written_agreement_makes_a_barred_practice_insurable(office, staff):
    unit = office.unit("canola", {"answers": {"interplanted": True, "written_agreement": True}})
    assert "Not insurable" in policy_page(staff, unit)
    send(
        staff,
        reverse("agreements-new", args=[unit.policy_id]),
        number="W1",
        approved_on="3/1/2026",
        terms="Peas",
    )
    assert "Not insurable" not in policy_page(staff, unit)


def test_a_contract_on_file_after_the_reporting_date_gives_no_insurance(office, staff):
    unit = office.unit("cabbage", {"row": office.terms("cabbage", "993")})
    contract = {
        "processor": "P",
        "acres": "100",
        "price": "2",
        "signed_on": "2026-03-01",
        "received_on": "2026-07-16",
    }
    page = words(send(staff, reverse("contracts-new", args=[unit.policy_id]), **contract))
    assert "Not signed and on file by Jul 15, 2026" in page
    assert "Not insurable" in page


def test_sweet_corn_is_insured_for_100_days_from_planting_or_replanting(office, staff):
    office.terms("sweet_corn", end_of_insurance_date=None)
    unit = office.unit("sweet_corn")
    assert "To Aug 18, 2026: 100 days after planting (§10(f))" in policy_page(staff, unit)
    office.find(unit, replanted_on=date(2026, 5, 25))
    assert "To Sep 2, 2026: 100 days after replanting" in policy_page(staff, unit)
    office.find(unit, ending="harvested", ended_on=date(2026, 8, 1))
    assert "To Aug 1, 2026: harvest finished (§10(e))" in policy_page(staff, unit)


def test_a_revision_after_the_reporting_date_needs_a_ground_and_is_kept(office, staff):
    unit = office.unit()
    form = reverse("line-edit", args=[unit.pk, office.field(unit).pk])
    assert "was Jul 15, 2026" in refusal(staff, form, acres="110")["ground"]
    page = send(staff, form, acres="110", ground="measured")
    assert "acres from 100 to 110" in words(page)
    assert AcreageRevision.objects.get(ground="measured").made_by == office.adjuster


def test_a_field_with_records_cannot_be_removed(office, staff):
    unit = office.unit("cabbage", {}, {})
    office.harvest(unit, 1)
    used, unused = (reverse("line-remove", args=[unit.pk, office.field(unit, f).pk]) for f in "AB")
    assert "has field records" in refusal(staff, used, ground="our_error")["__all__"]
    send(staff, unused, ground="our_error")
    assert unit.lines.count() == 1


@pytest.mark.parametrize(
    ("day", "verdict"), [(15, "on time"), (16, "late: it was due Jul 15, 2026")]
)
def test_the_acreage_report_is_on_time_or_late(office, staff, day, verdict):
    assert verdict in policy_page(staff, office.unit(acreage_reported_on=date(2026, 7, day)))


def test_the_summary_has_guarantee_liability_and_premium(office, staff):
    office.terms("sweet_corn", premium_rate="0.08", premium_factor="0.9")
    page = policy_page(staff, office.unit("sweet_corn", {"share": Decimal("0.5")}))
    assert "Liability $60,000.00 · Premium $4,320.00" in page  # $1,200 x 100 x 50% x 0.08 x 0.9
    assert "$1,200.00" in page


def test_renewal_carries_elections_and_units_but_no_acreage(office, staff):
    unit = office.unit(policy=office.policy("sweet_corn", elections={"minimum_value_option": True}))
    form = reverse("policy-renew", args=[unit.policy_id])
    send(staff, form)
    renewed = Policy.objects.get(crop_year=2027)
    assert renewed.elections == {"minimum_value_option": True}
    assert (renewed.units.get().adjuster, renewed.units.get().lines.count()) == (office.adjuster, 0)
    assert "already" in refusal(staff, form)["__all__"]


def test_a_renamed_policyholder_is_found_by_the_new_name(office, staff):
    holder = office.policy().policyholder
    send(staff, reverse("policyholder-edit", args=[holder.pk]), name="O'Brien & Søn")
    for typed in ("obrien", "brien son", "O'BRI"):
        assert "O'Brien & Søn" in words(staff.get("/policies/", {"q": typed}))
    assert "Nothing matches" in words(staff.get("/policies/", {"q": "test"}))


@pytest.mark.parametrize(
    "query", ["page=99", "page=x", "sort=-county", "sort=nothing", "crop_year=x", "q=%00", "q=!:*'"]
)
def test_a_list_survives_an_odd_address(office, staff, query):
    office.policy()
    assert staff.get(f"/policies/?{query}").status_code == 200


def test_a_field_added_on_a_later_day_is_a_revision(office, staff, clock):
    form = reverse("line-new", args=[office.unit().pk])
    clock.shift(86400)
    assert "ground" in refusal(staff, form, field="B", acres="10", approved_yield="500")


def test_revising_one_fields_share_revises_the_unit(office, staff):
    unit = office.unit("cabbage", {}, {})
    form = reverse("line-edit", args=[unit.pk, office.field(unit).pk])
    page = send(staff, form, share="50", ground="our_error")
    assert "Liability $200,000.00" in words(page)  # half of two fields at $200,000


def test_a_late_planted_field_is_in_time_until_its_own_reporting_date(office, staff, clock):
    office.terms("canola", final_planting_date="2026-07-10")  # + 25 + 5 days is August 9
    unit = office.unit("canola")
    clock.shift(timedelta(days=1))
    line = {"field": "B", "acres": "10", "approved_yield": "500", "ground": "in_time"}
    form = reverse("line-new", args=[unit.pk])
    assert "ground" in refusal(staff, form, planted_on="2026-06-01", **line)
    send(staff, form, planted_on="2026-07-12", **line)
