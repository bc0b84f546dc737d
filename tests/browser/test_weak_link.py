"""A phone that is connected, and gets little or nothing through."""

import hashlib
import socket
from datetime import UTC, datetime
from itertools import count

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from appraisals.models import Evidence
from claims.models import Notice
from policies.models import FilePiece, User
from tests.appraisals.test_photographs import camera

from .conftest import PHONE, fill, follow, shows, sign_in
from .link import BAD_GATEWAY
from .phone import attach, noisy_photograph

HAIL = {"Cause": "Hail", "Damage discovered on": "2026-08-04"}


@pytest.fixture
def unit(office):
    return office.unit("cabbage", {"acres": 10})


def tickets(unit):
    return list(unit.production.order_by("pk").values_list("quantity", flat=True))


def test_on_a_dead_link_a_kept_form_opens_says_its_age_and_keeps_its_entry(phone, link, unit):
    page = phone.carry(unit)
    phone.context.clock.set_fixed_time(datetime(2026, 8, 5, 19, tzinfo=UTC))
    link.die()
    follow(page, "Record production")
    shows(page, "This is a copy from 3 hours ago (Aug 5, 2026, 12:00")
    fill(page, {"Quantity": "500"}, "Save")
    phone.waiting_in("production").to_contain_text("Quantity (cwt): 500")
    link.reset()
    phone.await_sent()
    assert tickets(unit) == [500]


def test_there_is_no_save_until_the_outbox_has_loaded(visit, unit):
    page = visit("adjuster", PHONE)
    held = []
    page.route("**/outbox.js", lambda route: held.append(route))
    page.goto(reverse("production-new", args=[unit.pk]), wait_until="commit")
    page.get_by_label("Quantity (cwt)").fill("500")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Save", exact=True)).to_be_disabled()
    assert tickets(unit) == []
    page.unroute_all()
    fill(page, {}, "Save")
    assert tickets(unit) == [500]


def test_a_browser_with_no_scripts_can_still_save(chromium, live_server, unit):
    with chromium.new_context(base_url=live_server.url, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(reverse("production-new", args=[unit.pk]))
        sign_in(page, "adjuster")
        fill(page, {"Quantity": "500"}, "Save")
    assert tickets(unit) == [500]


def test_a_kept_page_is_refreshed_behind(office, phone, link, unit):
    page = phone.carry(unit)
    office.harvest(unit, 777)
    link.refuse = lambda request: request["PATH_INFO"] == unit.get_absolute_url() and BAD_GATEWAY
    page.goto(unit.get_absolute_url())
    expect(page.locator("#production")).to_contain_text("777 cwt")


def test_the_record_goes_first_and_a_file_goes_on_from_where_it_stopped(phone, link, unit):
    page = phone.carry(unit)
    pictures = [noisy_photograph(seed) for seed in range(3)]
    sent = count(1)
    link.refuse = lambda request: (
        "pieces" in request["PATH_INFO"] and next(sent) > 6 and BAD_GATEWAY
    )
    follow(page, "Appraise")
    attach(page, *pictures)
    fill(page, {"Marketable heads in": "24 25 26", "Average weight": "4"}, "Save")
    shows(page, "1 of 3 files sent")
    phone.close()
    assert (unit.appraisals.count(), Evidence.objects.count()) == (1, 1)
    assert FilePiece.objects.exists()

    sent_before = sum(link.posts("pieces"))
    link.reset()
    phone.open()
    phone.await_sent()
    digests = {hashlib.sha256(each).hexdigest() for each in pictures}
    assert set(Evidence.objects.values_list("sha256", flat=True)) == digests
    assert sent_before + sum(link.posts("pieces")) < 1.05 * sum(map(len, pictures))
    assert not FilePiece.objects.exists()


def test_a_file_that_is_refused_holds_up_no_other_and_can_be_saved(phone, unit):
    page = phone.carry(unit)
    follow(page, "Add photographs")
    attach(page, b"not a picture", noisy_photograph(1, side=50))
    fill(page, {}, "Save")
    phone.waiting_in("evidence").to_contain_text("field-0.jpg is not a JPEG")
    expect(page.get_by_role("link", name="Save a copy of field-0.jpg")).to_be_attached()
    assert Evidence.objects.count() == 1


def test_an_upload_that_is_cut_off_stores_nothing_and_its_repeat_is_taken(visit, live_server, unit):
    page = visit("adjuster", PHONE)
    address = reverse("evidence-new", args=[unit.pk])
    page.goto(address)
    fields = {"csrfmiddlewaretoken": page.locator("main [name=csrfmiddlewaretoken]").input_value()}
    parts = [f'name="{name}"\r\n\r\n{text}'.encode() for name, text in fields.items()]
    parts += [
        b'name="uploads"; filename="a.jpg"\r\n\r\n' + noisy_photograph(seed, side=50)
        for seed in range(3)
    ]
    start = b"--cut\r\nContent-Disposition: form-data; "
    body = b"".join(start + part + b"\r\n" for part in parts) + b"--cut--\r\n"
    cookies = "; ".join(f"{each['name']}={each['value']}" for each in page.context.cookies())
    head = (
        f"POST {address} HTTP/1.1\r\nHost: localhost\r\nCookie: {cookies}\r\n"
        f"Content-Type: multipart/form-data; boundary=cut\r\nContent-Length: {len(body)}\r\n\r\n"
    )

    def status_of(sent):
        with socket.create_connection((live_server.thread.host, live_server.thread.port)) as line:
            line.sendall(head.encode() + sent)
            line.shutdown(socket.SHUT_WR)
            return line.makefile("rb").read().split()[1]

    assert (status_of(body[: len(body) // 2]), Evidence.objects.count()) == (b"400", 0)
    assert (status_of(body), Evidence.objects.count()) == (b"302", 3)


def test_save_back_and_the_next_ticket_keeps_both(phone, unit):
    page = phone.carry(unit)
    phone.lose_signal()
    follow(page, "Record production")
    for typed in ("500", "600", None):  # the last is the same page again, untouched
        if typed:
            page.get_by_label("Quantity (cwt)").fill(typed)
        page.evaluate("window.wasLeft = true")
        fill(page, {}, "Save")
        shows(page, "waiting to be sent")
        page.go_back(wait_until="commit")
        assert page.evaluate("window.wasLeft"), "it did not come from the back/forward cache"
    shows(page, "2 waiting to be sent")
    phone.find_signal()
    phone.await_sent()
    assert tickets(unit) == [500, 600]


@pytest.mark.parametrize("status", ["429 Too Many Requests", BAD_GATEWAY, "403 Forbidden"])
def test_a_proxys_error_is_tried_again(phone, link, unit, status):
    page = phone.carry(unit)
    hides_pages = not status.startswith("403")
    link.refuse = lambda request: (hides_pages or request["REQUEST_METHOD"] == "POST") and status
    follow(page, "Record production")
    fill(page, {"Quantity": "500"}, "Save")
    phone.waiting_in("production").to_contain_text("Waiting")
    link.reset()
    phone.await_sent()
    assert tickets(unit) == [500]


def test_an_entry_that_the_server_fails_on_holds_up_no_other(phone, link, unit):
    page = phone.carry(unit)
    link.refuse = lambda r: (
        r["REQUEST_METHOD"] == "POST" and "/units/" in r["PATH_INFO"] and "500 No"
    )
    follow(page, "Record production")
    fill(page, {"Quantity": "500"}, "Save")
    shows(page, "error 500")
    follow(page, "File a notice")
    fill(page, HAIL, "File the notice")
    phone.send_now()
    expect(page.locator("[data-sent-list]")).to_contain_text("Notice")
    assert (Notice.objects.count(), tickets(unit)) == (1, [])


OLD_SAFARI = """
    delete AbortSignal.timeout;
    const Whole = FormData;
    window.FormData = class extends Whole { constructor(form) { super(form); } };
"""


def test_an_older_safari_sends_and_a_draft_stays_a_draft(phone, unit):
    page = phone.carry(unit)
    phone.context.add_init_script(OLD_SAFARI)
    follow(page, "File a notice")
    fill(page, HAIL, "Save as a draft")
    phone.await_sent()
    assert Notice.objects.get().received_at is None


@pytest.mark.parametrize("is_granted", [True, False])
def test_lasting_storage_is_asked_for_and_a_refusal_is_told(phone, unit, is_granted):
    page = phone.carry(unit)
    answer = f"navigator.storage.persist = async () => (sessionStorage.asked = 1, {is_granted:d})"
    phone.context.add_init_script(answer)
    phone.lose_signal()
    follow(page, "Record production")
    fill(page, {"Quantity": "500"}, "Save")
    shows(page, "1 waiting to be sent")
    assert page.evaluate("sessionStorage.asked")
    assert ("may delete unsent work" in page.inner_text("header")) is not is_granted


def test_a_device_with_no_room_stays_on_the_form(phone, unit):
    page = phone.carry(unit)
    phone.context.add_init_script("IDBObjectStore.prototype.put = () => { throw new Error() }")
    phone.lose_signal()
    follow(page, "Record production")
    fill(page, {"Quantity": "500"})
    page.get_by_role("button", name="Save", exact=True).click()
    shows(page, "the device has no room")
    phone.find_signal()
    fill(page, {}, "Save")
    phone.await_sent()
    assert tickets(unit) == [500]


@pytest.mark.parametrize("how", ["expired", "deactivated"])
def test_an_ended_sign_in_clears_the_pages_and_leaves_the_entries(office, phone, unit, how):
    page = phone.carry(unit)
    phone.lose_signal()
    follow(page, "Record production")
    fill(page, {"Quantity": "500"}, "Save")
    page.mouse.click(5, 5)
    if how == "expired":
        Session.objects.all().delete()
    else:
        User.objects.filter(username="adjuster").update(is_active=False)
    phone.find_signal()
    while "windrow-pages" in page.evaluate("caches.keys()"):
        page.wait_for_timeout(50)

    page.goto("/device/units/")
    sign_in(page, "supervisor")
    phone.await_sent()
    assert tickets(unit) == []
    User.objects.update(is_active=True)
    phone.context.clear_cookies(name="sessionid")
    page.goto("/device/units/")
    sign_in(page, "adjuster")
    phone.await_sent()
    assert tickets(unit) == [500]


def test_a_new_release_replaces_the_pages_and_keeps_the_entries(phone, link, unit, settings):
    page = phone.carry(unit)
    link.refuse = lambda request: request["REQUEST_METHOD"] == "POST" and "500 No"
    follow(page, "Record production")
    fill(page, {"Quantity": "500"}, "Save")
    page.evaluate(
        "caches.open('windrow-assets').then((kept) => kept.put('/static/old', new Response))"
    )
    settings.VERSION = "9.9.9"
    settings.RELEASE = "another"
    page.goto("/device/")
    while page.evaluate("caches.match('/static/old').then(Boolean)"):
        page.wait_for_timeout(50)
    phone.lose_signal()
    page.goto(unit.get_absolute_url())
    shows(page, "Windrow 9.9.9")
    phone.waiting_in("production").to_contain_text("500")
    link.reset()
    phone.find_signal()
    phone.await_sent()
    assert tickets(unit) == [500]


def test_a_cameras_careless_tags_give_way_to_the_devices_own(phone, unit):
    page = phone.carry(unit)
    phone.context.grant_permissions(["geolocation"])
    phone.context.set_geolocation({"latitude": 43.25, "longitude": -78.21})
    pictures = {
        "offset": camera(time="2026:08:04 10:15:00", offset="-05:00"),
        "void fix": camera(position=((0, 0, 0), (0, 0, 0)), status="V"),
        "clock of 2000": camera(time="2000:01:01 00:03:00"),
        "mistyped tag": camera(is_mistyped=True),
    }
    follow(page, "Add photographs")
    page.evaluate(
        """(contents) => {
            const chosen = new DataTransfer();
            for (const bytes of contents) {
                const lastModified = Date.now();
                chosen.items.add(new File([new Uint8Array(bytes)], "a.jpg", { lastModified }));
            }
            const field = document.querySelector("[type=file]");
            field.files = chosen.files;
            field.dispatchEvent(new Event("change"));
        }""",
        [list(content) for content in pictures.values()],
    )
    expect(page.locator("[data-position]")).to_have_value("43.25,-78.21")
    fill(page, {}, "Save")
    phone.await_sent()
    stored = dict(zip(pictures, Evidence.objects.order_by("pk"), strict=True))
    assert stored.pop("offset").taken_at == datetime(2026, 8, 4, 15, 15, tzinfo=UTC)
    for each in stored.values():
        assert each.taken_at == datetime(2026, 8, 5, 16, tzinfo=UTC)
        assert (float(each.latitude), float(each.longitude)) == (43.25, -78.21)
