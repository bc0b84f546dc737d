"""Each crop from an empty county to an approved report, through the forms, as the three roles."""

import pytest
from django.urls import reverse

from claims.models import Claim
from policies.models import Policy, Unit
from tests.office import pdf_words, words
from tests.pages import here, send

PLANTING = {"final_planting_date": "5/31/2026", "end_of_insurance_date": "10/15/2026"}
ELSEWHERE = {"method": "elsewhere", "source": "Agreed in the field"}

# The first three are the worked examples of the later editions, with the answers printed there.
# ELS cotton's has none: (100 acres x 600 lb - 20,000 lb x 0.75 - 2,000 lb) x $1.50 = $64,500.
JOBS = {
    "sweet_corn": {
        "county": "Erie, NY",
        "terms": [
            {
                "reference_amount": "$2,000",
                "minimum_value": "3.30",
                "allowable_cost": "0",
                **PLANTING,
            }
        ],
        "line": {"practice": "Irrigated"},
        "lines": [{"acres": "15"}, {"acres": "50.3"}],
        "appraisals": [{"line": "A", "per_acre": "0"}],
        "findings": {"stage": "Stage 1"},
        "production": [{"line": "B", "quantity": "5,627", "gross_price": "$3.50"}],
        "report": ["$60,050.00 − $19,694.50", "$40,355.50", "§14(b)(5)", "7 CFR 457.129"],
    },
    "canola": {
        "county": "Cavalier County, North Dakota",
        "terms": [
            {
                "price": ".26",
                "harvest_price": ".24",
                "harvest_price_released": "2026-08-01",
                **PLANTING,
            }
        ],
        "policy": {"plan": "RP"},
        "line": {"type": "Spring Oleic", "practice": "Non-Irrigated", "approved_yield": "2,700"},
        "lines": [{"acres": "50"}],
        "appraisals": [{"per_acre": "20"}],
        "production": [{"quantity": "50000"}],
        "report": ["51,000 lb × $0.24", "$5,310.00", "§12(b)(6)", "7 CFR 457.161"],
    },
    "forage": {
        "county": "marathon wi",
        "terms": [
            {
                "type": name,
                "price": price,
                "attachment_date": "2025-10-16",
                "end_of_insurance_date": "Oct 15, 2026",
            }
            for name, price in (("Alfalfa", "100"), ("Red Clover", "90"))
        ],
        "line": {"practice": "Non-Irrigated", "planted_on": "2023-05-01", "acres": "100"},
        "lines": [
            {"type": "Alfalfa", "approved_yield": "6"},
            {"type": "Red", "approved_yield": "2"},
        ],
        "appraisals": [{"line": "B", "per_acre": "0.05"}],
        "production": [{"line": "A", "quantity": "50"}],
        "report": ["$39,000.00 − $5,450.00", "$33,550.00", "§10(b)(7)", "7 CFR 457.117"],
    },
    "els_cotton": {
        "county": "Kings, CA",
        "terms": [{"price": "1.50", "els_loan_rate": "0.80", **PLANTING}],
        "line": {"practice": "Irrigated", "approved_yield": "1200"},
        "lines": [{"acres": "100"}],
        "appraisals": [{"per_acre": "20"}],
        "production": [{"quantity": "20000", "price_a": "0.51"}],
        "report": ["60,000 lb − 17,000 lb", "$64,500.00", "§10(b)(4)", "7 CFR 457.105"],
    },
}


@pytest.mark.parametrize("crop", JOBS)
def test_a_loss_goes_from_notice_to_approved_report(office, crop):
    job = JOBS[crop]
    administrator = office.client(office.administrator)
    adjuster = office.client(office.adjuster)
    grown = {name: job["line"][name] for name in ("type", "practice") if name in job["line"]}
    for terms in job["terms"]:
        send(
            administrator, reverse("terms-new", args=[crop]), county=job["county"], **grown, **terms
        )

    holder = send(adjuster, reverse("policyholder-new"), name="Muñoz Farms")
    elections = {"coverage_level": "50%", **job.get("policy", {})}
    page = send(
        adjuster,
        f"{here(holder)}policies/{crop}/",
        number="07-1234",
        county=job["county"],
        **elections,
    )
    add_line = here(send(adjuster, here(page)))
    for field, line in zip("AB", job["lines"], strict=False):
        send(
            adjuster,
            add_line,
            **{"field": field, "planted_on": "2026-05-10", **job["line"], **line},
        )
    policy = Policy.objects.get()
    unit = Unit.objects.get()

    for typed in ("munoz", "071234", "1234"):
        assert (
            reverse("notice-new", args=[policy.pk]) in adjuster.get("/policies/", {"q": typed}).text
        )
    receipt = send(
        adjuster, reverse("notice-new", args=[policy.pk]), cause="Hail", discovered_on="8/4/2026"
    )
    assert "Timely under BP 14(b)(1): notice of damage was due Aug 7, 2026, 11:59 pm" in words(
        receipt
    )
    assert "What falls due next" in words(receipt)

    for appraisal in job["appraisals"]:
        send(adjuster, reverse("appraisal-new", args=[unit.pk]), **ELSEWHERE, **appraisal)
    if "findings" in job:
        send(
            adjuster,
            reverse("finding", args=[unit.pk, unit.lines.get(field="A").pk]),
            **job["findings"],
        )
    for record in job["production"]:
        send(adjuster, reverse("production-new", args=[unit.pk]), **record)
    claim = Claim.objects.get()
    assert f"Amount due {job['report'][1]}" in words(adjuster.get(claim.get_absolute_url()))
    send(adjuster, reverse("claim-submit", args=[claim.pk]))

    supervisor = office.client(office.supervisor)
    assert "Muñoz Farms" in words(supervisor.get("/"))
    assert "Approved" in words(send(supervisor, reverse("claim-approve", args=[claim.pk])))
    page = words(supervisor.get(reverse("report", args=[claim.pk, 1])))
    pdf = pdf_words(supervisor.get(reverse("report-pdf", args=[claim.pk, 1])).content)
    for expected in [
        *job["report"],
        "Muñoz Farms",
        "07-1234",
        "Hail",
        "Timely",
        "Approved by Supervisor",
    ]:
        assert expected in page
        assert expected in pdf
