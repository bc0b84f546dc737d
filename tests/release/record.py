"""Records a release, for the tests beside this file to hold every later Windrow to.

    python -m tests.release CHECKOUT tests/release/format-N

The release runs from its own checkout, and is driven only through its pages, API and commands.
"""

import base64
import hashlib
import json
import re
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

from playwright.sync_api import sync_playwright

from config import demo
from tests.browser.conftest import fill, launch, sign_in
from tests.operations.installation import Site
from tests.pictures import photograph

from . import interface
from .releases import DERIVED

SECRET_KEY = "made up for the tests of a release"
STROKES = "[[[40, 150], [120, 40], [200, 150], [420, 90]]]"
READ_THE_OUTBOX = """async () => {
    const { entries } = await import("/static/windrow/device.js");
    const stored = async (value) => typeof value === "string"
        ? value
        : { name: value.name, bytes: [...new Uint8Array(await value.arrayBuffer())] };
    const kept = await entries();
    for (const entry of kept) {
        for (const field of entry.fields) field[1] = await stored(field[1]);
    }
    return kept;
}"""


def record(checkout, target):
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder))
        site.env |= {"PYTHONPATH": str(checkout), "SECRET_KEY": SECRET_KEY, "WINDROW_DEMO": "1"}
        try:
            _record_interface(site, target)
            _record_office(site, (sys.executable, checkout / "manage.py"), target)
        finally:
            site.remove()


def _record_interface(site, target):
    script = (sys.executable, "-P", "-W", "ignore", interface.__file__)
    described = site.start(*script, DJANGO_SETTINGS_MODULE="config.settings")
    assert described.finish() == 0, described.output
    (target / "interface.json").write_text(described.output)


def _record_office(site, manage, target):
    launcher = site.await_up(site.start(*manage, "up", "--demo"))
    office = ReleasedOffice(site)
    office.overpay("Tulare Basin Cotton")
    recorded = {
        "secret_key": SECRET_KEY,
        "password": demo.PASSWORD,
        "cookies": {name: each.cookies.get_dict() for name, each in office.browsers.items()},
        "token": office.token,
        "calendar": office.calendar(),
        "outbox": office.unsent_entries(),
        "pages": {name: _one_page_of_each_kind(each) for name, each in office.browsers.items()},
        "answers": office.answers(),
        "files": office.checksums(),
        "recorded_at": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    launcher.press_ctrl_c()
    backup = site.start(*manage, "backup", target / "backup.zip")
    assert backup.finish() == 0, backup.output
    (target / "backup.zip").chmod(0o644)
    (target / "office.json").write_text(json.dumps(recorded, indent=1, ensure_ascii=False) + "\n")


def _one_page_of_each_kind(browser):
    found = {}
    waiting = ["/"]
    while waiting:
        address = waiting.pop(0)
        kind = re.sub(r"[\da-f-]{36}|\d+", "#", address)
        if address in found.get(kind, ()) or address.startswith("/static/"):
            continue
        # Every claim and unit is opened, since each state has links of its own.
        if kind in found and kind not in ("/claims/#/", "/units/#/"):
            continue
        page = browser.get(address)
        assert page.ok, address
        found.setdefault(kind, []).append(address)
        if "html" in page.headers["Content-Type"]:
            waiting += re.findall(r'<a [^>]*href="(/[^"?#]*)["#]', page.text)
    return sorted(address for addresses in found.values() for address in addresses)


def _without_derived(answer):
    if isinstance(answer, list):
        return [_without_derived(each) for each in answer]
    if isinstance(answer, dict):
        return {name: _without_derived(answer[name]) for name in answer if name not in DERIVED}
    return answer


class ReleasedOffice:
    def __init__(self, site):
        self.browsers = {name: site.browser() for name in demo.SIGN_INS}
        for name, browser in self.browsers.items():
            assert browser.sign_in(name, demo.PASSWORD)
        self.adjuster = self.browsers["adjuster"]
        self.supervisor = self.browsers["supervisor"]
        made = self.supervisor.send_form("/account/", name="Accounts")
        self.token = re.search(r"<code>(.*?)</code>", made.text)[1]
        self.program = site.browser()
        self.program.headers["Authorization"] = f"Bearer {self.token}"

    def ask(self, address):
        return self.program.get(f"/api/v1/{address}").json()

    def unit_of(self, farm):
        """The farm's last unit."""
        policy = next(each for each in self.ask("policies")["items"] if farm in str(each))
        units = self.ask("units")["items"]
        return [each for each in units if each["policy_id"] == policy["id"]][-1]

    def send(self, browser, address, **typed):
        page = browser.send_form(address, **typed)
        assert page.history, page.text
        return page

    def overpay(self, farm):
        """A claim with a photograph is signed and paid. Then a late ticket lowers it."""
        found = self.unit_of(farm)
        unit = found["id"]
        claim = self.ask(f"claims?unit_id={unit}")["items"][0]["id"]

        def settle():
            self.send(self.adjuster, f"/units/{unit}/sign/", drawn=STROKES)
            self.send(self.adjuster, f"/claims/{claim}/submit/")
            self.send(self.supervisor, f"/claims/{claim}/approve/")

        picture = {"uploads": ("field.png", photograph("green"))}
        self.send(self.adjuster, f"/units/{unit}/evidence/new/", files=picture, caption="Made up")
        settle()
        page = self.supervisor.get(f"/claims/{claim}/").text
        payment = re.search(r'href="(/claims/\d+/payments/\d+/)"', page)[1]
        self.send(self.supervisor, payment, reference="DEMO-CHECK")
        self.send(self.adjuster, f"/claims/{claim}/reopen/", reason="One more ticket came in.")
        ticket = {"line": found["lines"][0]["id"], "quantity": "1000", "reference": "T-LATE"}
        self.send(self.adjuster, f"/units/{unit}/production/new/", **ticket)
        settle()

    def calendar(self):
        address = "/account/calendar/"
        page = self.adjuster.post(address, {**self.adjuster.fill(address), "create": "1"})
        return re.search(r"/calendar/[\w-]+\.ics", page.text)[0]

    def unsent_entries(self):
        """One of each form that the outbox keeps, as the release's own script stored it."""
        with sync_playwright() as playwright:
            chromium = launch(playwright)
            page = chromium.new_page(base_url=self.adjuster.address, service_workers="block")
            page.goto("/sign-in/")
            sign_in(page, "adjuster", demo.PASSWORD)
            page.route("**", _lose_posts)
            self._work_in_the_field(page)
            entries = page.evaluate(READ_THE_OUTBOX)
        for entry in entries:
            for _, value in entry["fields"]:
                if isinstance(value, dict):
                    value["base64"] = base64.b64encode(bytes(value.pop("bytes"))).decode()
        return entries

    def _work_in_the_field(self, page):
        def attach(colour):
            picture = {"name": "field.png", "mimeType": "image/png", "buffer": photograph(colour)}
            page.locator("[type=file]").set_input_files(picture)

        unit = self.unit_of("Muckland Growers")
        page.goto(f"/policies/{unit['policy_id']}/notices/new/?unit={unit['id']}")
        found_on = str(datetime.now(UTC).date() - timedelta(days=2))
        fill(page, {"Cause": "Hail", "Damage discovered on": found_on}, "File the notice")

        page.goto(f"/units/{unit['id']}/appraisals/new/")
        attach("olive")
        fill(page, {"Marketable heads in": "24 25 26 25", "Average weight": "4"}, "Save")

        page.goto(f"/units/{unit['id']}/production/new/")
        fill(page, {"Quantity": "512", "Ticket": "T-OFFLINE"}, "Save")

        page.goto(f"/units/{unit['id']}/evidence/new/")
        attach("brown")
        fill(page, {"Caption": "Taken with no signal"}, "Save")

        unit = self.unit_of("Rib River Hay")
        page.goto(f"/units/{unit['id']}/lines/{unit['lines'][0]['id']}/findings/")
        fill(page, {"Determined acres": "48.5"}, "Save")

        page.goto(f"/units/{self.unit_of('Big Eau Dairy')['id']}/sign/")
        pad = page.locator("canvas")
        pad.drag_to(pad, source_position={"x": 20, "y": 20}, target_position={"x": 200, "y": 80})
        fill(page, {}, "Sign these figures")

    def answers(self):
        addresses = ["policies", "units", "notices", "claims"]
        for unit in self.ask("units")["items"]:
            addresses += [f"units/{unit['id']}/appraisals", f"units/{unit['id']}/production"]
        return {f"/api/v1/{each}": _without_derived(self.ask(each)) for each in addresses}

    def checksums(self):
        """Of all that was approved, and of the photograph."""
        addresses = []
        for claim in self.ask("claims")["items"]:
            for version in range(1, (self.ask(f"claims/{claim['id']}")["version"] or 0) + 1):
                if self.ask(f"claims/{claim['id']}/report?version={version}")["approved"]:
                    folder = f"/claims/{claim['id']}/versions/{version}"
                    addresses += [f"{folder}/report.pdf", f"{folder}/case.json"]
            page = self.supervisor.get(f"/units/{claim['unit_id']}/").text
            addresses += re.findall(r'"(/units/\d+/evidence/\d+/[^"]*)"', page)
        return {
            address: hashlib.sha256(self.supervisor.get(address).content).hexdigest()
            for address in addresses
        }


def _lose_posts(route):
    if route.request.method == "POST":
        route.abort()
    else:
        route.continue_()
