"""Run by test_sixth_crop.py, in a process that has the made-up crop."""

import json
from decimal import Decimal

import pytest
from django.db import transaction
from django.urls import reverse

from config.schema import migrate_if_needed
from policies.models import CountyTerms, Policy, Unit
from tests.config.test_api import Api
from tests.desk import Desk
from tests.office import pdf_words, words
from tests.pages import attempt, here, send
from tests.policies.imports.files import KINDS, rows_in, run, saved

COUNTY = "Alamosa, CO"
# 150 insured acres × 2,000 lb × 50% = 150,000 lb. Field A's 40,000 lb, less 10% of hulls, count
# for 36,000, and field B's 50 acres at 200 lb for 10,000. The rest is paid at $0.50.
DUE = "52000.00"
# Left to shatter, field B counts for its guarantee of 50,000 lb.
DUE_IF_SHATTERED = "32000.00"


pytestmark = pytest.mark.django_db


@pytest.fixture(scope="session")
def worker_id():
    """It names the database, which must not be that of the run that started this one."""
    return "sixth_crop"


@pytest.fixture(scope="module", autouse=True)
def _upgraded(django_db_setup, django_db_blocker):
    """What starting the new release does to an office's database."""
    with django_db_blocker.unblock():
        migrate_if_needed()


def insure(office):
    send(
        office.client(office.administrator),
        reverse("terms-new", args=["quinoa"]),
        county=COUNTY,
        price="0.50",
        hull_allowance="2",
        final_planting_date="5/31/2026",
    )
    adjuster = office.client(office.adjuster)
    holder = send(adjuster, reverse("policyholder-new"), name="Mesa Farms")
    page = send(
        adjuster,
        f"{here(holder)}policies/quinoa/",
        number="Q-1",
        county=COUNTY,
        coverage_level="50%",
        washed="on",
    )
    add_line = here(send(adjuster, here(page)))
    usual = {"planted_on": "2026-05-10", "approved_yield": "2000"}
    send(adjuster, add_line, field="A", acres="100", seed_kept="12", **usual)
    send(adjuster, add_line, field="B", acres="50", **usual)
    send(adjuster, add_line, field="C", acres="30", volunteer="on", **usual)
    return Desk(office, Unit.objects.get())


def count_the_crop(desk):
    desk.send(
        "appraisal-new",
        line="B",
        method="panicles",
        samples="9 10 10 11",
        input_panicle_weight=".02",
    )
    desk.ticket(40000, hulls="12")


def test_it_needs_no_migration():
    assert "No changes detected" in run("makemigrations", "--check", "--dry-run")


def test_a_loss_goes_from_notice_to_payment(office):
    desk = insure(office)
    desk.notice(harvest_start="2026-09-18")
    assert desk.deadline("threshing_notice") == ("09-08", "Open")
    address = reverse("notice-new", args=[desk.unit.policy_id])
    send(desk.client, address, kind="pre_harvest", method="writing", harvest_start="2026-09-18")
    assert desk.deadline("threshing_notice") == ("09-08", "Met")

    count_the_crop(desk)
    desk.shows(DUE, "9(d)", "it is a volunteer crop", "Field A keeps 12 lb an acre")
    assert "shattered" in desk.questions()
    desk.answer("shattered", "yes")
    desk.shows(DUE_IF_SHATTERED, "it was left to shatter")
    desk.find("B", left_to_shatter="no")
    assert desk.questions() == []
    assert desk.settle() == Decimal(DUE)

    claim = desk.claim()
    payment = claim.payments.get()
    send(desk.supervisor, reverse("payment", args=[claim.pk, payment.pk]), reference="1001")
    assert desk.claim().paid == Decimal(DUE)
    pdf = pdf_words(desk.supervisor.get(reverse("report-pdf", args=[claim.pk, 1])).content)
    for expected in ("Quinoa", "$52,000.00", "§9(d)", "a made-up form", "Notice before threshing"):
        assert expected in desk.report()
        assert expected in pdf
    (produced,) = rows_in(run("export_year_end", "production", "2026"))
    assert produced["Produced in all"] == "46000"
    assert "no differences" in run("verify_settlements")


def test_the_api_takes_and_gives_its_facts(office):
    desk = insure(office)
    api = Api(office.adjuster)
    unit = f"units/{desk.unit.pk}"
    first, second, _ = (line["id"] for line in api.get(unit).json()["lines"])
    desk.notice()
    ticket = {"line_id": first, "kind": "harvested", "quantity": 40000, "facts": {"hulls": 12}}
    assert api.post(f"{unit}/production", ticket).status_code == 201
    appraisal = {
        "line_id": second,
        "inspected_on": desk.today,
        "method": "panicles",
        "samples": [9, 10, 10, 11],
        "inputs": {"panicle_weight": "0.02"},
    }
    assert api.post(f"{unit}/appraisals", appraisal).status_code == 201
    found = api.put(f"{unit}/findings/{second}", {"facts": {"left_to_shatter": "yes"}})
    assert found.status_code == 200

    case = api.get(f"claims/{desk.claim().pk}").json()["case"]
    assert case["washed"] is True
    assert api.post("settle", json.dumps(case)).json()["indemnity"] == DUE_IF_SHATTERED


def test_the_calculator_asks_for_its_facts(office):
    typed = {
        "case-coverage_level": "50",
        "types0-price": "0.50",
        "types0-hull_allowance": "2",
        "lines0-acres": "100",
        "lines0-approved_yield": "2000",
        "production0-quantity": "40000",
        "production0-hulls": "12",
    }
    page = attempt(office.client(office.adjuster), reverse("calculate", args=["quinoa"]), **typed)
    # (100,000 lb − 36,000 lb) × $0.50
    assert "Indemnity $32,000.00" in words(page)


def test_its_facts_are_exported_and_imported(office, tmp_path):
    with transaction.atomic():
        count_the_crop(insure(office))
        exported = {kind: run("export_data", kind) for kind in KINDS}
        transaction.set_rollback(True)
    assert not Policy.objects.exists()
    terms, book, production = (rows_in(exported[kind])[0] for kind in KINDS)
    assert (terms["hull_allowance"], book["seed_kept"], production["hulls"]) == ("2", "12", "12")
    for kind in KINDS:
        run("import_data", kind, saved(tmp_path, exported[kind]))
        assert rows_in(run("export_data", kind)) == rows_in(exported[kind])


def test_its_own_price_is_converted_from_another_unit(tmp_path):
    sheet = (
        "year,state,county,crop,type,practice,price ($/cwt),seed price ($/cwt)\n"
        "2026,CO,Alamosa,9901,997,003,50,80\n"
    )
    run("import_data", "county-dates", saved(tmp_path, sheet))
    values = CountyTerms.objects.get().values
    assert Decimal(values["price"]) == Decimal("0.50")
    assert Decimal(values["seed_price"]) == Decimal("0.80")
