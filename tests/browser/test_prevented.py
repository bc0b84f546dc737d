"""A prevented planting claim on a phone, from its history to its submission."""

from datetime import date

from axe_playwright_python.sync_playwright import Axe

from .conftest import PHONE, fill, follow, shows

# Of the 70 acres that are not barred, 20 are the crop's own at $120, and each crop lends ten.
LENDERS = {"Wheat": 110, "Barley": 100, "Oats": 90, "Flax": 80, "Peas": 70}


def test_the_acres_fall_away_on_one_page(office, visit):
    unit = office.unit("canola", {"prevented": True})
    received = unit.policy.county.now().replace(month=6, day=1)
    office.notice(unit, "prevented", received_at=received, occurred_on=date(2026, 5, 1))
    office.find(unit, facts={"second_crop": "none"})
    page = visit("adjuster", PHONE)
    page.goto(unit.get_absolute_url())
    follow(page, "Work out its acres")

    typed = {"Not physically available": "30", "Each bar that I leave blank": True}
    for row, acres in enumerate(("0", "20", "15", "0"), 1):
        typed[f"Acres certified or insured, row {row}"] = acres
    for row, (crop, payment) in enumerate(LENDERS.items(), 1):
        typed[f"Crop, row {row}"] = crop
        typed[f"Eligible acres left, row {row}"] = "10"
        typed[f"Its payment ($ per acre), row {row}"] = str(payment)
    fill(page, {**typed, "Acres of the crop planted": "0"}, "Save, and work it out")

    shows(page, "Payment $6,900.00")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert Axe().run(page).response["violations"] == []
    follow(page, "Finish the claim")
    fill(page, {}, "Submit for review")
    shows(page, "The claim is with a supervisor.")
    assert unit.claims.get().settlements.get().amount_due == 20 * 120 + 10 * sum(LENDERS.values())
