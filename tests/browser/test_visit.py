"""A whole visit with no signal comes to the same claim as one that was entered with a signal."""

import pytest
from playwright.sync_api import expect

from appraisals.models import Consent
from claims.settling.signing import how_signed
from claims.upkeep.refresh import current_dossier
from tests.appraisals.test_evidence import photograph

from .conftest import PHONE, fill, follow, shows, unfold
from .phone import attach, draw_signature

# The factors of each crop's first method, a ticket, and what an acre then comes to.
VISITS = {
    # 25 heads of 4 lb in 1/100 acre are 100 cwt.
    "cabbage": ({"Average weight": "4"}, {"Quantity (": "2000"}, "100"),
    # 25 ears in 1/100 acre, at 50 to a container.
    "sweet_corn": ({"Ears in a container": "50"}, {"Quantity (": "300", "Gross price": "6"}, "50"),
    # 25 × 43,560 plants of 4 pods of 10 seeds, at 3 g a thousand, are 130,680 g.
    "canola": (
        {"Pods on": "4", "Seeds in": "10", "Weight of 1,000": "3"},
        {"Quantity (": "4000"},
        "288",
    ),
    # 25 oz on 50 square feet are 1,361.25 lb an acre.
    "forage": ({"Area of a sample": "50"}, {"Quantity (": "10"}, "0.68"),
    # 25 bolls on each of 13,068 feet of row, of 1 g at 30%, are 98,010 g.
    "els_cotton": (
        {"Row spacing": "40", "Seed cotton": "1", "Lint turnout": "30"},
        {"Quantity (": "3000"},
        "216",
    ),
}


def make_the_visit(page, unit, *, back):
    """`back` returns to the unit's page from wherever Save has led."""
    factors, ticket, _ = VISITS[unit.policy.crop]

    def enter(link, values, button="Save"):
        follow(page, link)
        fill(page, values, button)
        back()

    hail = {"Cause": "Hail", "Damage discovered on": "2026-08-04", "Given": "In writing"}
    enter("File a notice", hail, "File the notice")
    enter("Log the call", {})
    enter("Record an inspection", {"Narrative": "Hail on both fields.", "Field A": "9.5"})
    enter("What happened", {"What happened": "Abandoned", "Where": "A", "On": "2026-08-05"})
    page.goto(f"{unit.get_absolute_url()}lines/{unit.lines.get(field='A').pk}/findings/")
    expect(page.get_by_label("Determined acres")).to_have_value("9.5")
    fill(page, {"Determined acres": "9"}, "Save")
    back()

    follow(page, "Appraise")
    for sample in ("24", "25", "26"):
        page.locator("[data-number-list]").fill(sample)
        page.get_by_role("button", name="Add", exact=True).click()
    shows(page, "3 samples, average 25.")
    attach(page, photograph())
    fill(page, {"Field": "A", **factors}, "Save")
    back()

    enter("Record production", {"From": "B", **ticket})
    practical = {} if unit.policy.crop == "forage" else {"Is it practical": "No"}
    enter("Give consent", {"Field": "Field A", "Consent to": "Abandon", **practical}, "Give")
    follow(page, "Add photographs")
    attach(page, photograph(tagged=True))
    fill(page, {"Caption": "The north end"}, "Save")
    back()
    follow(page, "Insured's signature")
    draw_signature(page)


def the_claim(office, unit):
    dossiers = current_dossier(unit.policy_id)
    claim = dossiers.claim(unit.claims.get())
    sheet = office.reckoning(unit).sheet.as_json()
    notice = unit.notices.get()
    return {
        "steps": [(each["clause"], each["text"], each["shown"]) for each in sheet["steps"]],
        "due": sheet["amount_due"],
        "next step": claim.next_step,
        "notice": (notice.received_at, notice.contacted_at, notice.causes),
        "deadlines": {e.duty: (e.state, e.due) for e in dossiers.deadlines[unit.pk]},
        "inspections": list(unit.inspections.values_list("kind", "inspected_on", "narrative")),
        "events": list(unit.field_events.values_list("kind", "on", "line__field")),
        "appraisals": list(unit.appraisals.values_list("acres", "samples", "per_acre")),
        "production": list(unit.production.values_list("line__field", "quantity", "facts")),
        "consents": list(Consent.objects.filter(line__unit=unit).values_list("action", "given_on")),
        "evidence": sorted(unit.evidence.values_list("caption", "sha256", "latitude")),
        "is signed": how_signed(dossiers, claim, None).is_on_file,
    }


@pytest.mark.parametrize("crop", VISITS)
def test_a_whole_visit_with_no_signal_is_the_same_claim_as_with_one(office, visit, phone, crop):
    offline = office.unit(crop, {"acres": 10}, {"acres": 10})
    page = phone.carry(offline)
    phone.lose_signal()
    make_the_visit(page, offline, back=lambda: page.wait_for_url(f"**/units/{offline.pk}/*"))
    shows(page, "24, 25, 26 (average 25)")
    shows(page, "Determined acres: 9")
    fill(page, {}, "Sign these figures")
    shows(page, "10 waiting to be sent")
    for section in ("notices", "story", "acreage", "appraisals", "production", "consents"):
        phone.waiting_in(section).not_to_have_count(0)
    phone.waiting_in("consents").to_contain_text("not confirmed until it reaches the office")
    phone.close()
    assert not offline.notices.exists()

    phone.open()
    phone.await_sent()
    shows(phone.page, "Confirmed")
    phone.close()

    online = office.unit(crop, {"acres": 10}, {"acres": 10})
    page = visit("adjuster", PHONE)
    page.goto(online.get_absolute_url())
    make_the_visit(page, online, back=lambda: page.goto(online.get_absolute_url()))
    fill(page, {}, "Sign these figures")
    page.goto(online.get_absolute_url())
    unfold(page, "Inspections and appraisals")
    shows(page, "24, 25, 26")

    found = the_claim(office, offline)
    assert found == the_claim(office, online)
    assert found["is signed"]
    assert found["events"][0][0] == "abandoned"
    assert len(found["evidence"]) == 2
    acres, _, per_acre = found["appraisals"][0]
    assert (acres, f"{per_acre.normalize():f}") == (9, VISITS[crop][2])
