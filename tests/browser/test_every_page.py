import pytest
from axe_playwright_python.sync_playwright import Axe
from django.utils import timezone

from claims.upkeep.sweep import sweep
from config.celery import make_queue_folders
from tests.config.routes import RULES, addresses

from .conftest import DESK, PHONE

LONG_NAME = "The Consolidated Lakeshore and Muckland Vegetable Growers' Cooperative " + "Farm" * 15
# These take only a POST, and the first administrator's page is gone once there are users.
OTHER_STATUSES = {
    "evidence-piece": 405,
    "sign-out": 405,
    "token-revoke": 405,
    "reminders-read": 405,
    "setup": 404,
}


@pytest.mark.parametrize("viewport", [PHONE, DESK], ids=["phone", "desk"])
def test_every_page_is_accessible_fits_the_screen_and_logs_nothing(office, visit, viewport):
    pages = addresses(office, office.unit(policy=office.policy(name=LONG_NAME)))
    pages["claim-in-review"] = office.submitted().claims.get().get_absolute_url()
    office.notice(office.unit("canola"), received_at=None, discovered=timezone.localdate())
    sweep()
    make_queue_folders()  # as a worker would have, for /health
    faults = []
    axe = Axe()
    seen = set()
    for role in ("adjuster", "supervisor", "administrator", None):
        page = visit(role, viewport)
        for name, address in pages.items():
            if (name in seen and name != "home") or (role or "anonymous") not in RULES.get(
                name, ["supervisor"]
            ):
                continue
            seen.add(name)
            answer = page.request.get(address)
            if answer.status != OTHER_STATUSES.get(name, 200):
                faults.append(f"{name} answers {answer.status}")
            is_a_page = answer.ok and "text/html" in answer.headers["content-type"]
            if not is_a_page or name.endswith("preview"):
                continue
            page.goto(address)
            if page.evaluate("document.documentElement.scrollWidth") > viewport["width"]:
                faults.append(f"{name} is too wide")
            faults += [
                f"{name}: {violation['id']} at {violation['nodes'][0]['html'][:120]}"
                for violation in axe.run(page).response["violations"]
                if violation["impact"] in ("serious", "critical")
            ]
    assert faults == []
    assert seen == set(pages)
