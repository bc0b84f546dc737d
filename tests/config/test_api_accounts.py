"""Another program reads an account, and pays, reverses and recovers."""

from claims import lifecycle
from policies.models import Role
from tests.config.test_api import Api, fields_at_fault
from tests.config.test_api_season import made

PAID = {"paid_on": "2026-08-05", "reference": "1001"}


def test_a_claim_is_paid_once_reversed_and_paid_again(office):
    claim = office.approve(office.submitted())
    api = Api(office.supervisor)
    route = f"claims/{claim.pk}"
    holder = f"policyholders/{claim.unit.policy.policyholder_id}"
    plan = api.get(f"{route}/payable").json()
    assert plan["checks"] == [{"payee": "Test Farm 1", "transfer_id": None, "amount": "50000.00"}]
    assert fields_at_fault(api.post(f"{route}/payments", {**PAID, "digest": "other"})) == [""]
    sent = {**PAID, "digest": plan["digest"]}
    (entry,) = made(api.post(f"{route}/payments", sent, "k"))
    assert made(api.post(f"{route}/payments", sent, "k")) == [entry]
    assert api.get(route).json()["claim"]["paid"] == "50000.00"
    made(api.post(f"{route}/postings/{entry['posting_id']}/reverse", {"reason": "Lost"}))
    assert api.get(f"{holder}/account").json()["balance"] == "50000.00"
    amounts = [each["amount"] for each in api.get(f"{holder}/entries").json()["items"]]
    assert amounts == ["50000.00", "-50000.00", "50000.00"]


def test_an_overpayment_is_told_and_repaid(office):
    unit = office.submitted()
    api = Api(office.supervisor)
    claim = office.approve(unit)
    route = f"claims/{claim.pk}"
    made(api.post(f"{route}/payments", PAID))
    office.harvest(unit, 2000)
    lifecycle.reopen(claim, reason="Another ticket came in.")
    office.submit(unit)
    office.approve(unit)
    (letter,) = api.get(f"{route}/letters").json()["items"]
    assert api.get(f"{route}/letters/{letter['id']}/letter.pdf").content.startswith(b"%PDF")
    made(api.post(f"{route}/repayments", {**PAID, "amount": "4000"}))
    account = api.get(f"policyholders/{unit.policy.policyholder_id}/account").json()
    assert (account["net"], account["owing"][0]["claim_id"]) == ("-6000.00", claim.pk)


def test_an_account_is_for_its_own_teams_supervisor(office):
    claim = office.approve(office.submitted())
    holder = f"policyholders/{claim.unit.policy.policyholder_id}"
    for user in (office.adjuster, office.administrator, office.user("other", Role.SUPERVISOR)):
        api = Api(user)
        for route in (f"{holder}/account", f"{holder}/entries", f"claims/{claim.pk}/payable"):
            assert api.get(route).status_code == 403
        assert api.post(f"claims/{claim.pk}/payments", PAID).status_code == 403
