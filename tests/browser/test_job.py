from claims.models import Claim
from policies.models import Role, User
from tests.office import PASSWORD, pdf_words

from .conftest import PHONE, fill, follow, shows, unfold


def test_the_cabbage_example_from_an_empty_office_to_payment(visit, settings):
    User.objects.update(supervisor=None)
    User.objects.all().delete()
    settings.FIRST_ADMINISTRATOR_PAGE = True
    page = visit(None)
    fill(
        page,
        {"Name of the office": "Test Office", "Sign-in name": "admin", "Password": PASSWORD},
        "Create",
    )
    for link, name in (("Add a supervisor", "Supervisor"), ("Add an adjuster", "Adjuster")):
        follow(page, link)
        fill(
            page,
            {"Full name": name, "Sign-in name": name, "Role": name, "Password": PASSWORD},
            "Save",
        )
        follow(page, "Home")
    for crop_type, price in (("Green (Fresh)", "$5.00"), ("Green (Proc)", "1.90")):
        follow(page, "County terms")
        page.get_by_text("Add terms for").click()
        follow(page, "Cabbage")
        grown = {"County": "Orleans, NY", "Type": crop_type, "Practice": "Summer Planted"}
        fill(page, {**grown, "Published price": price, "Final planting": "2026-07-20"}, "Save")
    shows(page, "Nov 25, 2026 Crop Provisions §9(b)(2)")

    follow(page, "Policies")
    follow(page, "Add a policyholder")
    fill(page, {"Name": "Example Cabbage Farm"}, "Save")
    follow(page, "Cabbage")
    fill(
        page, {"Policy number": "NY-100", "County": "Orleans, NY", "Coverage level": "50%"}, "Save"
    )
    fill(page, {}, "Save")
    acreage = {"Reported acres": "50", "Planted on": "2026-06-20", "Approved yield": "800"}
    fill(page, {"Field": "A", "Type": "Green (Fresh)", **acreage}, "Save and add another")
    fill(page, {"Field": "B", "Type": "Green (Proc)", **acreage}, "Save")
    follow(page, "Add a processor contract")
    dates = {"Signed on": "2026-03-01", "Copy received": "2026-03-02"}
    fill(
        page,
        {"Processor": "Example Kraut", "Most acres": "50", "Contract price": "1.90", **dates},
        "Save",
    )
    shows(page, "Liability $138,000.00")

    phone = visit("adjuster", PHONE)
    fill(phone, {"Name or policy number": "example cab"}, "Find a policy")
    follow(phone, "File a notice")
    fill(phone, {"Cause": "Hail", "Damage discovered on": "2026-08-04"})
    shows(phone, "notice of damage is due Aug 7, 2026")
    fill(phone, {}, "File the notice")
    shows(phone, "Timely under §12(b)")
    follow(phone, "Open unit")
    follow(phone, "Appraise")
    phone.get_by_text("Only part of the field").click()
    fill(
        phone,
        {"Field": "A", "Acres": "10", "Marketable heads in": "24 25 26", "Average weight": "4"},
    )
    shows(phone, "= 100.0 cwt per acre")
    fill(phone, {}, "Save")
    follow(phone, "Record production")
    fill(phone, {"From": "A", "Quantity": "8,000"}, "Save and add another")
    fill(phone, {"From": "B", "Quantity": "9000"}, "Save")
    follow(phone, "Worksheet and submission")
    shows(phone, "$75,900.00")
    follow(phone, "Submit for review")
    fill(phone, {}, "Submit")

    desk = visit("supervisor")
    follow(desk, "Example Cabbage Farm")
    fill(desk, {}, "Approve")
    follow(desk, "Record the payment")
    fill(desk, {"Check or transfer number": "1001"}, "Record")
    follow(desk, "Settlement report")
    pdf = desk.request.get(desk.get_by_role("link", name="Download the PDF").get_attribute("href"))
    for expected in ("$138,000.00 − $62,100.00", "$75,900.00", "§13(c)(7)"):
        shows(desk, expected)
        assert expected in pdf_words(pdf.body())


def test_an_administrators_change_of_date_moves_the_adjusters_deadline(office, visit):
    office.notice(office.unit())
    adjuster = visit("adjuster", PHONE)
    administrator = visit("administrator")
    unfold(adjuster, "Due later")
    shows(adjuster, "Dec 14, 2026")
    for link in ("County terms", "Orleans County", "Edit"):
        follow(administrator, link)
    fill(administrator, {"End of insurance": "2026-11-25"}, "Save")
    shows(administrator, "Dec 14, 2026, 11:59 pm EST → Jan 24, 2027, 11:59 pm EST")
    fill(administrator, {}, "Save, and move these")
    adjuster.reload()
    unfold(adjuster, "Due later")
    shows(adjuster, "Jan 24, 2027")
    follow(adjuster, "Signed claim")
    unfold(adjuster, "Timeline")
    shows(adjuster, "The county's terms were changed")


def test_return_resubmission_second_review_payment_and_correction(office, visit):
    office.user("second", Role.SUPERVISOR)
    unit = office.unit("cabbage", {"acres": 150})
    office.notice(unit)
    office.harvest(unit, 10000)
    address = office.submit(unit).claim.get_absolute_url()
    adjuster = visit("adjuster", PHONE)
    supervisor = visit("supervisor")
    second = visit("second")

    def record_and_submit(quantity):
        adjuster.goto(unit.get_absolute_url())
        follow(adjuster, "Record production")
        fill(adjuster, {"Quantity": quantity}, "Save")
        for link in ("Worksheet and submission", "Submit for review"):
            follow(adjuster, link)
        fill(adjuster, {}, "Submit")

    def approve(*pages):
        for page in pages:
            page.goto(address)
            fill(page, {}, "Approve")

    follow(supervisor, "Test Farm")
    follow(supervisor, "Return")
    fill(supervisor, {"What must be put right": "A load is missing."}, "Return it")
    adjuster.goto(address)
    shows(adjuster, "A load is missing.")
    record_and_submit("2000")
    supervisor.reload()
    shows(supervisor, "from $250,000.00 to $240,000.00")
    approve(supervisor)
    shows(supervisor, "In second review")
    approve(second)
    follow(second, "Record the payment")
    fill(second, {"Check or transfer number": "1001"}, "Record")
    shows(second, "Paid to Test Farm 1, number 1001")

    adjuster.goto(address)
    follow(adjuster, "Start a correction")
    fill(adjuster, {"Reason": "One more ticket."}, "Reopen")
    record_and_submit("1000")
    approve(supervisor, second)
    shows(second, "Overpayment to be repaid")
    assert Claim.objects.get().approved == 235_000


def test_a_supervisor_clears_ten_claims_by_keyboard(office, visit):
    for _ in range(10):
        office.submitted()
    page = visit("supervisor")
    for _ in range(10):
        for keys in (["n"], ["a", "Enter"]):
            with page.expect_navigation():
                for key in keys:
                    page.keyboard.press(key)
    assert Claim.objects.filter(state="approved").count() == 10


def test_the_insured_signs_on_the_screen_and_tickets_go_in_by_keyboard(office, visit):
    unit = office.unit()
    page = visit("adjuster", PHONE)
    page.goto(f"{unit.get_absolute_url()}production/many/")
    page.get_by_label("Number, row 1", exact=True).focus()
    for key in ["1", "Tab", "Tab", *"500", "Enter", "2", "Tab", "Tab", *"250"]:
        page.keyboard.press(key)
    fill(page, {}, "Save")
    assert sorted(unit.production.values_list("reference", "quantity")) == [("1", 500), ("2", 250)]
    follow(page, "Insured's signature")
    page.locator("canvas").drag_to(
        page.locator("canvas"),
        source_position={"x": 20, "y": 20},
        target_position={"x": 200, "y": 80},
    )
    fill(page, {}, "Sign these figures")
    assert len(unit.signatures.get().strokes[0]) > 1
