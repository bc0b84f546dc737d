"""What changed since the loss. Canola is guaranteed 1,000 lb an acre at $0.20."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from claims.models import Approval
from claims.upkeep.refresh import refresh_changed
from policies.book import underwriting
from policies.imports import jobs
from policies.models import EditionPin, Role
from policies.office import settings
from policies.terms import county_terms
from policies.terms.counties import find_county
from tests.desk import Desk
from tests.office import pdf_words, words
from tests.pages import refusal, send

NOT_YOURS = "You made a change after the loss"
EXPLAIN = "Say why it can be paid"
STALE = "A fact changed after this was submitted"


def policy_url(desk, route="policy-edit"):
    return reverse(route, args=[desk.unit.policy_id])


def import_book(desk, **cells):
    policy = desk.unit.policy
    row = {
        "policyholder": policy.policyholder.name,
        "policy_number": policy.number,
        "crop_year": "2026",
        "state": "ND",
        "county": "Cavalier",
        "crop": "canola",
        "unit_number": "1",
        "field": "A",
        "type": "286",
        "practice": "003",
        "acres": "100",
        **cells,
    }
    sheet = SimpleUploadedFile("book.csv", f"{','.join(row)}\n{','.join(row.values())}".encode())
    job = jobs.start(kind="book", files=[sheet], by=desk.office.administrator)
    jobs.run_waiting()
    job.refresh_from_db()
    if job.state == "ready":
        jobs.confirm(job, overwrite_edits=False)
        jobs.run_waiting()
    return job.outcome


def test_a_clean_claim_lists_nothing_and_takes_no_note(hailed):
    assert hailed.settle() == 12_000
    assert "What changed since the loss" not in hailed.report()


def test_a_revision_before_the_loss_is_not_listed(farm):
    desk = farm("canola").on("08-06")
    desk.revise(approved_yield="2400", ground="no_loss")
    desk.on("08-07").notice()
    desk.ticket(40000)
    assert desk.changes() == []
    assert desk.settle() == 16_000


def test_a_change_is_listed_with_who_when_why_and_its_dollars(hailed):
    hailed.revise(acres="150", approved_yield="2400", ground="our_error", why="FSA's map says so")
    hailed.submit()
    page = words(hailed.review_page())
    for said in (
        "Field A: reported acres: 100 → 150; approved yield: 2000 → 2400",
        "Raised the amount by $16,000.00.",  # 150 x 1,200 lb less 100,000, at $0.20
        "Adjuster, Aug 5, 2026, 11:00 am CDT",
        "Our error or USDA's, such as a slip in typing (BP 6(d)(1)): FSA's map says so",
    ):
        assert said in page
    assert EXPLAIN in hailed.not_approved()
    assert EXPLAIN in hailed.not_approved(note="  ")
    send(hailed.supervisor, hailed.url("claim-approve"), note="I have seen the map.")
    printed = pdf_words(bytes(Approval.objects.get().pdf))
    for said in ("100 → 150", "Raised the amount by $16,000.00.", "I have seen the map."):
        assert said in printed


def test_each_change_is_priced_in_turn_and_they_add_up(hailed, office):
    hailed.revise(approved_yield="3000", ground="our_error")
    office.terms("canola", price="0.25")
    hailed.revise(approved_yield="1600", ground="our_error")
    assert [effect for _, _, effect in hailed.changes()] == [
        "Raised the amount by $10,000.00.",  # 50,000 lb x $0.20
        "Raised the amount by $5,500.00.",  # 110,000 lb x $0.05
        "Lowered the amount by $17,500.00.",  # 70,000 lb x $0.25
    ]
    assert hailed.due() == 12_000 + 10_000 + 5500 - 17_500


def test_one_that_lowers_the_amount_is_listed_and_needs_no_note(hailed):
    hailed.revise(approved_yield="1600", ground="our_error")
    assert hailed.settle() == 8000
    assert "Lowered the amount by $4,000.00." in hailed.report()


def test_a_change_between_the_hail_and_its_notice_is_caught(farm):
    desk = farm("canola").on("08-07")
    desk.revise(approved_yield="2400", ground="our_error")
    desk.on("08-08").notice(discovered_on="2026-08-06")
    desk.ticket(40000)
    assert desk.changes()[0][2] == "Raised the amount by $4,000.00."


def raise_the_yield(desk):
    desk.revise(client=desk.supervisor, approved_yield="4000", ground="our_error")


def raise_the_level(desk):
    send(desk.supervisor, policy_url(desk), coverage_level="75%", corrects_an_error="on")


def add_an_assignee(desk):
    send(desk.supervisor, policy_url(desk), assignee="A Friend's Bank")


def rename_the_insured(desk):
    form = reverse("policyholder-edit", args=[desk.unit.policy.policyholder_id])
    send(desk.supervisor, form, name="Someone Else")


def add_a_field(desk):
    typed = {"field": "B", "acres": "50", "approved_yield": "2000", "planted_on": "2026-05-10"}
    send(desk.supervisor, desk.unit_url("line-new"), **typed)
    desk.ticket(10000, "B")


@pytest.mark.parametrize(
    ("change", "effect"),
    [
        (raise_the_yield, "Raised the amount by $20,000.00."),
        (raise_the_level, "Raised the amount by $10,000.00."),
        (add_an_assignee, "Altered the payee."),
        (rename_the_insured, "Altered the payee."),
        (add_a_field, "Raised the amount by $8,000.00."),
    ],
)
@pytest.mark.parametrize("in_review", [False, True])
def test_whoever_made_it_cannot_decide_and_another_must_explain(
    hailed, outsider, change, effect, in_review
):
    if in_review:
        hailed.submit()
    change(hailed)
    if in_review:
        refresh_changed()
        assert hailed.claim().is_stale
        assert NOT_YOURS in hailed.not_approved(note="It is fine.")
        send(hailed.client, hailed.url("claim-recall"))
    hailed.submit()
    assert NOT_YOURS in hailed.not_approved(note="It is fine.")
    denial = refusal(hailed.supervisor, hailed.url("claim-deny"), clause="BP 1", reason="No.")
    assert NOT_YOURS in denial["__all__"]
    assert [(who, said) for who, _, said in hailed.changes()] == [("Supervisor", effect)]
    assert EXPLAIN in hailed.not_approved(client=outsider())
    send(outsider(), hailed.url("claim-approve"), note="Checked.")
    assert hailed.claim().state == "approved"


def test_a_late_notice_that_is_made_timely(farm, outsider):
    desk = farm("canola")
    desk.notice(discovered_on="2026-07-20")
    desk.ticket(40000)
    desk.submit()
    form = reverse("notice-edit", args=[desk.unit.notices.get().filing])
    send(desk.supervisor, form, discovered_on="2026-08-04")
    assert NOT_YOURS in desk.not_approved(note="It is fine.")
    assert STALE in words(desk.review_page())
    send(desk.client, desk.url("claim-recall"))
    desk.submit()
    ((_, what, effect),) = desk.changes()
    assert "discovered on: Jul 20, 2026 → Aug 4, 2026" in what
    assert effect == "Made timely what had been late."
    assert EXPLAIN in desk.not_approved(client=outsider())


def test_moving_a_notice_later_does_not_hide_a_change(farm):
    desk = farm("canola").on("08-06")
    desk.notice()
    desk.on("08-07").revise(approved_yield="2400", ground="our_error")
    form = reverse("notice-edit", args=[desk.unit.notices.get().filing])
    desk.on("08-09")
    send(desk.client, form, discovered_on="2026-08-08", received_at="2026-08-08T15:00")
    desk.ticket(40000)
    assert "Raised the amount by $4,000.00." in [effect for _, _, effect in desk.changes()]


def test_a_stranger_to_the_claim_renames_its_payee_in_review(hailed, office):
    hailed.submit()
    stranger = office.client(office.user("stranger", Role.ADJUSTER))
    form = reverse("policyholder-edit", args=[hailed.unit.policy.policyholder_id])
    send(stranger, form, name="Someone Else")
    assert STALE in hailed.not_approved(note="It is fine.")
    assert hailed.changes() == [
        ("Stranger", "Policyholder: name: Test Farm 1 → Someone Else", "Altered the payee.")
    ]


def test_a_new_telephone_number_is_no_change_to_a_claim(hailed):
    hailed.submit()
    form = reverse("policyholder-edit", args=[hailed.unit.policy.policyholder_id])
    send(hailed.supervisor, form, phone="555-0100", address="1 Farm Road")
    assert hailed.is_approvable()


@pytest.mark.parametrize(
    ("cells", "effect"),
    [
        ({"approved_yield": "2400"}, "Raised the amount by $4,000.00."),
        ({"assignee": "A Bank"}, "Altered the payee."),
        ({"coverage_level": "0.6"}, "Raised the amount by $4,000.00."),
    ],
)
def test_an_import_is_a_change_like_any_other(hailed, cells, effect):
    hailed.submit()
    import_book(hailed, **cells)
    assert STALE in hailed.not_approved(note="It is fine.")
    assert [(who, said) for who, _, said in hailed.changes()] == [
        ("Administrator, by import", effect)
    ]
    assert "Imported from book.csv" in words(hailed.review_page())


def test_a_field_removed_after_the_loss(farm):
    desk = farm("canola", {}, {})
    desk.notice()
    desk.ticket(40000)
    send(desk.client, desk.line_url("line-remove", "B"), ground="our_error")
    desk.submit()
    assert desk.changes()[0][1].startswith("Field B removed")
    assert EXPLAIN in desk.not_approved()


def test_a_harvest_price_is_listed_and_needs_no_note(farm, office):
    desk = farm("canola", plan="RP")
    desk.notice()
    desk.ticket(40000)
    office.terms("canola", harvest_price="0.25", harvest_price_released="2026-08-05")
    assert desk.settle() == 15_000
    assert "Raised the amount by $3,000.00." in desk.report()


def test_a_harvest_price_released_in_review_leaves_a_yield_plan_approvable(hailed, office):
    hailed.submit()
    office.terms("canola", harvest_price="0.25", harvest_price_released="2026-08-05")
    refresh_changed()
    assert not hailed.claim().is_stale
    assert hailed.is_approvable()


def test_a_term_that_was_missing_needs_no_note_and_hides_no_earlier_change(farm, office):
    desk = farm("els_cotton")
    office.terms("els_cotton", els_loan_rate=None)
    desk.on("08-06").notice()
    desk.ticket(20000, price_a="0.51")
    desk.revise(approved_yield="1000", ground="our_error")
    office.terms("els_cotton", els_loan_rate="0.8")
    assert [effect for _, _, effect in desk.changes()] == [
        "Lowered the amount by $15,000.00.",
        "Supplied what the claim needed.",
    ]
    assert desk.settle() == 52_500  # (50,000 - 20,000 x 0.75) lb x $1.50


def test_terms_that_the_claim_does_not_use_are_not_listed(hailed, office):
    office.terms("canola", prevented_percent="0.55")
    office.terms("canola", "285", price="0.3")
    assert hailed.changes() == []


def test_a_type_or_an_edition_changed_by_the_administrator(farm, office):
    desk = farm("canola", plan="RP")
    office.terms("canola", harvest_price="0.25", harvest_price_released="2026-08-05")
    desk.on("08-06").notice()
    desk.ticket(40000)
    county_terms.set_traits(office.field(desk.unit).type, ["spring", "rapeseed"])
    settings.add_entry(EditionPin(crop="canola", crop_year=2026, state="ND", edition=2011))
    assert [effect for _, _, effect in desk.changes()] == ["Lowered the amount by $3,000.00."]


def test_a_correction_need_not_explain_again(hailed):
    hailed.revise(approved_yield="2400", ground="our_error")
    assert hailed.settle(note="I have seen the records.") == 16_000
    send(hailed.client, hailed.url("claim-reopen"), reason="A late ticket")
    hailed.ticket(5000)
    assert hailed.settle() == 15_000
    assert "on version 1: I have seen the records." in hailed.report()


def test_the_premium_account_is_listed_with_what_it_does_to_the_payment(farm, office):
    desk = farm("canola", policy=office.policy("canola", premium_owed=Decimal(900)))
    desk.notice()
    desk.ticket(40000)
    send(desk.client, policy_url(desk), premium_owed="0")
    assert desk.changes()[0][2] == "Raised the payment after premium by $900.00."


@pytest.mark.parametrize("form", ["season", "claim-dates"])
def test_a_supervisor_who_sets_its_dates_has_worked_on_the_claim(hailed, form):
    address = hailed.url(form) if form == "claim-dates" else hailed.unit_url(form)
    send(hailed.supervisor, address)
    hailed.submit()
    assert "You worked on this unit" in hailed.not_approved()


def test_figures_that_changed_after_the_insured_signed(hailed):
    send(hailed.client, hailed.unit_url("sign"), on_paper="on")
    hailed.ticket(5000)
    hailed.submit()
    assert "The figures changed after the insured signed" in hailed.checks("Explain")
    assert EXPLAIN in hailed.not_approved()
    send(hailed.client, hailed.unit_url("sign"), on_paper="on")
    assert hailed.is_approvable()


# Grounds


def not_revised(desk, **typed):
    return refusal(desk.client, desk.line_url("line-edit"), **typed)["ground"]


def test_no_cause_of_loss_is_no_ground_after_the_hail(hailed):
    said = not_revised(hailed, acres="150", approved_yield="2400", ground="no_loss")
    assert "A cause of loss is on file: hail, Aug 5, 2026" in said
    assert hailed.settle() == 12_000


def test_a_ground_that_proves_false_blocks_approval_until_it_is_taken_back(farm):
    desk = farm("canola").on("08-07")
    desk.revise(approved_yield="2400", ground="no_loss")
    desk.on("08-08").notice(discovered_on="2026-08-06")
    desk.ticket(40000)
    desk.submit()
    assert "Take the revision back" in desk.not_approved(note="It is fine.")
    send(desk.client, desk.url("claim-recall"))
    desk.revise(approved_yield="2000", ground="taken_back")
    assert desk.settle(note="It was taken back.") == 12_000


def test_the_ground_of_an_appraisal_needs_one_of_90_percent_of_the_whole_unit(farm):
    desk = farm("canola", {}, {})
    revision = {"acres": "110", "ground": "appraised"}
    assert "Field B, A has no appraisal" in not_revised(desk, **revision)
    desk.appraise(1800)
    desk.appraise(1700, "B")
    assert "appraised at 87%" in not_revised(desk, **revision)
    desk.on("08-06").appraise(1800, "B")
    desk.revise(**revision)
    desk.on("08-07").notice()
    assert "since the last cause" in not_revised(desk, acres="120", ground="appraised")


@pytest.mark.parametrize(
    ("typed", "holds"),
    [
        ({"ground": "transposed", "approved_yield": "1290"}, True),
        ({"ground": "transposed", "approved_yield": "2400"}, False),
        ({"ground": "measured", "acres": "104"}, True),
        ({"ground": "measured", "acres": "104", "approved_yield": "2400"}, False),
    ],
)
def test_other_grounds_must_fit_what_is_revised(farm, typed, holds):
    desk = farm("canola", {"approved_yield": 1920})
    if holds:
        desk.revise(**typed)
        assert desk.unit.revisions.get().ground == typed["ground"]
    else:
        assert "That ground does not hold" in not_revised(desk, **typed)


# What a loss or a payment fixes


@pytest.mark.parametrize(("name", "typed"), [("crop_year", "2025"), ("county", "Pembina, ND")])
def test_a_paid_policy_stays_in_its_year_and_county(hailed, name, typed):
    hailed.settle()
    assert "has been approved" in refusal(hailed.client, policy_url(hailed), **{name: typed})[name]


def test_an_unpaid_policy_that_is_moved_is_priced_on_both_counties_terms(hailed, office):
    row = office.terms("canola")
    row.pk = None
    row.county = find_county("Pembina, ND")
    row.values = {**row.values, "price": "0.25"}
    county_terms.save_terms([row])
    send(hailed.client, policy_url(hailed), county="Pembina, ND")
    assert hailed.changes()[-1][2] == "Raised the amount by $3,000.00."


@pytest.mark.parametrize("structure", ["enterprise", "basic"])
def test_a_unit_is_not_made_optional_after_a_loss(farm, structure):
    desk = farm("canola", structure=structure)
    desk.notice()
    errors = refusal(desk.client, desk.unit_url("unit-edit"), structure="optional")
    assert "cannot be made optional" in errors["structure"]
    assert "cannot be made optional" in str(import_book(desk, structure="optional")["faults"])


@pytest.fixture
def optional_pair(farm):
    """Each is insured for 30,000 cwt at $5. The first made 40,000 and the second nothing."""
    lead = farm("cabbage", at_75=True, structure="optional")
    other = farm("cabbage", at_75=True, structure="optional", policy=lead.unit.policy)
    for desk, harvested in ((lead, 40000), (other, 0)):
        desk.notice()
        desk.ticket(harvested)
    lead.send("combine", units=[other.unit.pk])
    return lead, other


def test_units_paid_as_one_stay_as_one(optional_pair):
    lead, other = optional_pair
    assert lead.changes()[0][2] == "Lowered the units' amounts, taken together, by $50,000.00."
    assert lead.settle() == 100_000
    assert (
        "they stay combined" in refusal(lead.client, lead.unit_url("combine"), units=[])["__all__"]
    )
    assert "settled there" in other.refused()


def test_parting_units_before_they_are_paid_must_be_explained(optional_pair):
    lead, other = optional_pair
    lead.send("combine", units=[])
    other.submit()
    assert other.changes()[-1][2] == "Raised the units' amounts, taken together, by $50,000.00."
    assert EXPLAIN in other.not_approved()


def test_a_change_by_a_program_is_listed_too(office, clock):
    desk = Desk(office, office.submitted(), clock)
    policy = desk.unit.policy
    policy.assignee = "A Bank"
    underwriting.save_policy(policy)
    assert STALE in desk.not_approved(note="It is fine.")


def test_once_approved_a_change_is_shown_with_its_explanation(hailed):
    hailed.revise(acres="150", ground="our_error", why="FSA's map says so")
    hailed.settle(note="I have seen the map.")
    page = words(hailed.review_page())
    assert "Explained" in page
    assert "I have seen the map." in page
    history = words(hailed.supervisor.get(hailed.unit_url("unit-history")))
    assert "reported acres: 100 → 150; why: FSA's map says so" in history
