from datetime import date

import pytest
from django.urls import reverse

from policies.book.records import load_file
from policies.models import County, CountyTerms, CropType, Practice
from policies.terms.counties import find_county
from policies.terms.county_terms import TermsBook
from tests.office import words
from tests.pages import attempt, filled, refusal, send


@pytest.fixture
def administrator(office):
    return office.client(office.administrator)


def resolved(county, crop, year, type_code, practice_code, plan="APH"):
    place = (find_county(county), crop, year)
    grown = (
        CropType.objects.get(crop=crop, code=type_code),
        Practice.objects.get(crop=crop, code=practice_code),
    )
    return TermsBook([place]).terms(place, plan, *grown)


def test_with_no_row_the_crop_provisions_apply(office):
    end = resolved("Hidalgo, TX", "cabbage", 2011, "991", "706").dates["end_of_insurance_date"]
    assert (end.date, end.source) == (date(2010, 12, 31), "9(b)(2)")


def test_a_countys_own_date_wins_and_each_date_says_where_it_came_from(office, administrator):
    page = words(administrator.get(office.terms("cabbage").get_absolute_url()))
    assert "End of insurance Oct 15, 2026 County terms" in page
    assert "Cancellation Mar 15, 2026 Crop Provisions §5" in page
    assert "Planting Apr 1, 2026 to May 31, 2026" in page  # in the picture


def test_a_plans_own_row_outranks_the_row_for_every_plan(office, administrator):
    office.terms("canola")
    where = {"county": "Cavalier, ND", "type": "Spring Oleic", "practice": "Non-Irr"}
    send(administrator, reverse("terms-new", args=["canola"]), plan="RP", price="0.3", **where)
    by_plan = {
        plan: resolved("Cavalier, ND", "canola", 2026, "286", "003", plan) for plan in ("YP", "RP")
    }
    assert {plan: each.values["price"] for plan, each in by_plan.items()} == {
        "YP": "0.2",
        "RP": "0.3",
    }
    assert by_plan["RP"].date("final_planting_date") == date(2026, 5, 31)


@pytest.mark.parametrize(
    ("crop", "typed", "field"),
    [
        ("cabbage", {"final_planting_date": "2026-03-31"}, "final_planting_date"),
        ("cabbage", {"end_of_insurance_date": "2026-05-01"}, "end_of_insurance_date"),
        ("cabbage", {"end_of_insurance_date": "2062-10-15"}, "end_of_insurance_date"),
        ("cabbage", {"price": "0"}, "price"),
        ("cabbage", {"price": "five"}, "price"),
        ("canola", {"harvest_price": "0.2"}, "harvest_price_released"),
        ("canola", {"quality_table-0-low": "1", "quality_table-0-high": "2"}, "quality_table"),
    ],
)
def test_dates_out_of_order_and_impossible_values_are_refused(
    office, administrator, crop, typed, field
):
    assert field in refusal(
        administrator, reverse("terms-edit", args=[office.terms(crop).pk]), **typed
    )


def test_a_rate_may_be_typed_as_a_percentage(office, administrator):
    row = office.terms("canola")
    address = reverse("terms-edit", args=[row.pk])
    assert "price" in refusal(administrator, address, price="21%")
    assert "That is 100%" in refusal(administrator, address, premium_rate="1")["premium_rate"]
    send(administrator, address, late_planting_rate="1%", premium_rate="0.5%")
    row.refresh_from_db()
    assert (row.values["late_planting_rate"], row.values["premium_rate"]) == ("0.01", "0.005")


def test_a_second_row_for_the_same_terms_is_refused(office, administrator):
    office.terms("cabbage")
    where = {"county": "Orleans, NY", "type": "Green (Fresh)", "practice": "212"}
    where["practice"] = Practice.objects.get(crop="cabbage", code="212").pk
    assert (
        "already have terms"
        in refusal(administrator, reverse("terms-new", args=["cabbage"]), **where)["__all__"]
    )


def test_what_will_move_is_shown_before_saving_and_the_change_is_in_the_history(
    office, administrator
):
    unit = office.submitted(30000)
    row = office.terms("cabbage")
    form = reverse("terms-edit", args=[row.pk])
    preview = attempt(administrator, form, price="6", end_of_insurance_date="2026-10-20")
    assert "$50,000.00 → $60,000.00" in words(preview)
    assert "Signed claim: Dec 14, 2026, 11:59 pm EST → Dec 19, 2026, 11:59 pm EST" in words(preview)
    assert CountyTerms.objects.get().values["price"] == "5"
    assert administrator.post(form, filled(preview, accept="1")).status_code == 302
    assert office.due(unit) == 60000
    page = words(administrator.get(row.get_absolute_url()))
    assert "Administrator End of insurance: Oct 15, 2026 → Oct 20, 2026; price: 5 → 6" in page


def test_two_people_editing_one_row_get_a_conflict_and_not_a_lost_update(office, administrator):
    form = reverse("terms-edit", args=[office.terms("cabbage").pk])
    mine = filled(administrator.get(form), replant_cwt="30")
    office.terms("cabbage", price="7")
    conflict = administrator.post(form, mine)
    assert "Someone else changed this" in words(conflict)
    assert "Published price ($ per cwt): 7" in words(conflict)
    assert CountyTerms.objects.get().values == {"price": "7"}
    assert administrator.post(form, filled(conflict, price="7")).status_code == 302
    assert CountyTerms.objects.get().values == {"price": "7", "replant_cwt": "30"}


def test_many_rows_are_edited_at_once_or_none_is(office, administrator):
    office.terms("cabbage")
    office.terms("cabbage", "992", earliest_planting_date="2026-05-20")
    office.terms("forage")
    form = f"{reverse('terms-edit-many')}?crop=cabbage"
    assert (
        "Red (Fresh)" in refusal(administrator, form, final_planting_date="2026-05-10")["__all__"]
    )
    assert not CountyTerms.objects.filter(final_planting_date="2026-05-10").exists()
    send(administrator, form, price="8", direct_marketing_allowed="yes")
    expected = {"price": "8", "direct_marketing_allowed": True}
    assert [row.values for row in CountyTerms.objects.order_by("pk")] == [
        expected,
        expected,
        {"price": "100"},
    ]


def test_a_year_is_copied_forward_unconfirmed_and_without_its_harvest_price(office, administrator):
    office.terms("canola", harvest_price="0.3", harvest_price_released="2026-08-01")
    address = f"{reverse('terms-copy')}?crop_year=2026"
    assert "Copied 1 row." in send(administrator, address).text
    assert "has all of these already" in refusal(administrator, address)["__all__"]
    copy = CountyTerms.objects.get(crop_year=2027)
    assert (copy.final_planting_date, copy.confirmed) == (date(2027, 5, 31), False)
    assert copy.values == {"price": "0.2", "prevented_percent": "0.6"}
    send(administrator, reverse("terms-edit", args=[copy.pk]), confirmed="on")
    assert CountyTerms.objects.get(crop_year=2027).confirmed


def test_unconfirmed_terms_hold_a_claim_back(office):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 1)
    CountyTerms.objects.update(confirmed=False)
    errors = refusal(
        office.client(office.adjuster), reverse("claim-submit", args=[unit.claims.get().pk])
    )
    assert "An administrator must confirm them" in errors["__all__"]


def test_what_is_missing_for_policies_in_force_is_listed(office, administrator):
    office.unit("forage")
    assert "Nothing is missing" in words(administrator.get(reverse("terms-missing")))
    office.terms("forage", price=None, end_of_insurance_date=None)
    page = words(administrator.get(reverse("terms-missing")))
    assert (
        "Marathon County, WI Alfalfa, Non-Irrigated · 1 unit End of insurance; Published price"
        in page
    )


def test_an_edition_can_be_pinned(office, administrator):
    unit = office.unit()
    form = reverse("editions-new")
    pin = {"crop": "cabbage", "crop_year": "2026", "state": "NY"}
    assert "2011 and 2023" in refusal(administrator, form, edition="2015", **pin)["edition"]
    send(administrator, form, edition="2011", **pin)
    assert load_file(unit.policy_id).edition == 2011


@pytest.mark.parametrize(
    ("typed", "zone"),
    [
        ("Saint Lawrence County, New York", "America/New_York"),
        ("pinal az", "America/Phoenix"),
        ("Doña Ana, NM", "America/Denver"),
    ],
)
def test_any_county_can_be_picked_with_its_time_zone(office, typed, zone):
    assert find_county(typed).time_zone == zone
    assert County.objects.count() > 3100


def test_a_countys_time_zone_is_editable_and_moves_its_deadlines(office, administrator):
    unit = office.unit()
    before = office.deadlines(unit)["insurance_ends"].due
    send(
        administrator,
        reverse("county-edit", args=[unit.policy.county_id]),
        time_zone="America/Chicago",
    )
    assert (office.deadlines(unit)["insurance_ends"].due - before).total_seconds() == 3600


def test_a_fault_in_a_table_is_shown_in_the_forms_own_words(office, administrator):
    address = reverse("terms-edit", args=[office.terms("canola").pk])
    typed = {"quality_table-0-deficiency": "musty", "quality_table-0-discount": "0.042"}
    page = attempt(administrator, address, **typed)
    assert "The row “Musty odor, 0.042” lacks “From”." in words(page)
    assert page.text.count('class="rows-input is-invalid"') == 1


def test_charts_and_conditions_can_be_read_back(office, administrator):
    chart = [{"deficiency": "kernel_damage", "low": "20.01", "high": "21", "discount": "0.51"}]
    asked = {"question": "Is it?", "applies_if": "yes", "words": "it is"}
    conditions = [
        {**asked, "name": "blackleg", "effect": "cause_uninsured", "detail": "81"},
        {
            **asked,
            "name": "north",
            "effect": "other_terms",
            "detail": "final_planting_date = 2026-06-05",
        },
    ]
    row = office.terms("canola", quality_table=chart, conditions=conditions)
    page = words(administrator.get(row.get_absolute_url()))
    assert "Kernel damage 20.01 21 0.51" in page
    assert "not insured on it (Plant disease)" in page
    assert "(Final planting date: Jun 5, 2026)" in page
    # BP 1: it begins the day after the final planting date, and lasts 25 days.
    assert "Late planting Jun 1, 2026 to Jun 25, 2026" in page
    assert "Central time" in page


def test_the_list_has_the_end_of_insurance_of_the_crop_provisions(office, administrator):
    office.terms("cabbage", end_of_insurance_date=None)
    assert "Nov 25, 2026" in words(administrator.get(reverse("terms-list")))  # §9(b)(2)


def test_another_practice_starts_from_a_rows_terms(office, administrator):
    savoy = {"name": "savoy", "question": "Savoy?", "applies_if": "yes", "words": "it is Savoy"}
    row = office.terms("cabbage", conditions=[{**savoy, "effect": "uninsurable"}])
    address = f"{reverse('terms-new', args=['cabbage'])}?like={row.pk}"
    send(administrator, address, type="Red (Fresh)", practice="Spring Planted", price="6")
    added = CountyTerms.objects.exclude(pk=row.pk).get()
    assert (added.county, added.final_planting_date) == (row.county, date(2026, 5, 31))
    assert added.values == {**row.values, "price": "6"}


def test_terms_can_be_removed_only_while_no_field_rests_on_them(office, administrator):
    office.unit("canola")
    used = office.terms("canola")
    mistaken = office.terms("canola", practice_code="002")
    refused = refusal(administrator, reverse("terms-remove", args=[used.pk]))
    assert "Policy T-0001 may rest on these terms" in refused["__all__"]
    send(administrator, reverse("terms-remove", args=[mistaken.pk]))
    assert CountyTerms.objects.get() == used


@pytest.mark.parametrize(("type_code", "practice_code"), [("288", "003"), ("285", "002")])
def test_terms_stay_that_a_replanting_or_the_countys_fall_dates_may_need(
    office, administrator, type_code, practice_code
):
    office.unit("canola")
    row = office.terms("canola", type_code, practice_code)
    assert (
        "may rest on" in refusal(administrator, reverse("terms-remove", args=[row.pk]))["__all__"]
    )


def test_another_practice_cannot_carry_confirmed_terms_into_another_year(office, administrator):
    address = f"{reverse('terms-new', args=['cabbage'])}?like={office.terms('cabbage').pk}"
    typed = filled(administrator.get(address), type="Red (Fresh)", practice="Spring Planted")
    administrator.post(address, {**typed, "crop_year": "2027"})
    assert list(CountyTerms.objects.values_list("crop_year", flat=True)) == [2026, 2026]
