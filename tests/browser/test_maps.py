import re
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from appraisals.models import Measurement
from claims.models import Approval
from claims.settling.signing import how_signed
from claims.upkeep.refresh import current_dossier
from policies.book import boundaries
from policies.formats.geometry import mend
from policies.models import Boundary, Office, Role, Unit
from tests.land import IN_ORLEANS, give_boundary, moved, side_of, square
from tests.office import pdf_words
from tests.pictures import photograph

from .conftest import PHONE, fill, follow, shows
from .phone import draw_signature


@pytest.fixture
def unit(office):
    unit = office.unit("cabbage", {"acres": 40})
    office.notice(unit)
    give_boundary(office.field(unit), square(40))
    return unit


def stand_at(page, east, north, accuracy=3):
    latitude, longitude = moved(IN_ORLEANS, east, north)
    page.context.set_geolocation(
        {"latitude": latitude, "longitude": longitude, "accuracy": accuracy}
    )


def press(page, words):
    page.get_by_role("button", name=words, exact=True).click()


def test_a_damaged_area_walked_with_no_signal_reaches_the_approved_pdf(office, phone, unit):
    page = phone.carry(unit)
    phone.context.grant_permissions(["geolocation"])
    phone.lose_signal()
    stand_at(page, -1000, side_of(40) / 2)
    follow(page, "Map")
    press(page, "Where am I?")
    shows(page, "Its middle is 0.7 miles east of you.")
    follow(page, "Measure an area")

    side = side_of(10)
    corners = [(0, 0), (side / 2, 0), (side, 0), (side, side), (0, side), (0, 10)]
    stand_at(page, *corners[0])
    press(page, "Walk round it")
    for count, corner in enumerate(corners, start=1):
        stand_at(page, *corner)
        expect(page.locator("[data-outline]")).to_have_value(
            re.compile(rf"^(.+\n){{{count - 1}}}.+$")
        )
        if count == 2:
            stand_at(page, 900, 900, accuracy=80)
            shows(page, "That is too rough")
        if count == 4:
            page.reload()
            shows(page, "no more points are being taken")
            press(page, "Walk round it")
    shows(page, "About 10.00 acres.")
    shows(page, "Your position is good to 10 ft.")
    fill(page, {"A part of the field": True, "Name of the part": "hail strip"}, "Save")
    phone.waiting_in("acreage").to_contain_text("about 10.00 acres, from 6 points")

    follow(page, "Appraise")
    fill(page, {"Field": "A, hail strip", "Average weight": "4"})
    for place, sample in enumerate(("24", "25", "26"), start=1):
        page.locator("[data-number-list]").focus()
        stand_at(page, 40 * place, 40 * place)
        while not page.locator("[name=pins]").input_value().count("]") > place:
            page.locator("[data-number-list]").fill(sample)
        press(page, "Add")
    fill(page, {}, "Save")
    follow(page, "Appraise")
    fill(
        page, {"Field": "A: ", "Marketable heads in": "75 74 76 75", "Average weight": "4"}, "Save"
    )
    follow(page, "Insured's signature")
    draw_signature(page)
    fill(page, {}, "Sign these figures")
    phone.close()
    phone.open()
    phone.await_sent()

    office.submit(unit)
    # 40 acres × 400 cwt, less 10 × 100 and 30 × 300, at $5.
    claim = office.approve(unit)
    assert claim.approved == 30_000
    text = pdf_words(bytes(Approval.objects.get().pdf))
    for expected in ("10 acres × 100", "a: hail strip", "Walked round with GPS", "Dots: samples"):
        assert expected in text
    dossiers = current_dossier(unit.policy_id)
    assert how_signed(dossiers, dossiers.claim(claim), None).is_on_file
    assert [len(each.pins) for each in unit.appraisals.order_by("pk")] == [3, 0]


def test_corners_are_marked_by_tap_and_by_keyboard_and_outlast_an_objection(visit, unit):
    page = visit("adjuster", PHONE)
    page.goto(reverse("measurement-new", args=[unit.pk]))
    for x, y in ((120, 120), (120, 220), (220, 220)):
        page.locator("[data-map]").click(position={"x": x, "y": y})
    page.locator("[data-map]").focus()
    page.keyboard.press("ArrowUp")
    page.wait_for_timeout(400)
    page.get_by_role("button", name="Corner at the cross").press("Enter")
    press(page, "Save")
    shows(page, "This field is required")
    shown = page.locator("[data-area]").inner_text()
    fill(page, {"A part of the field": True}, "Save")
    measured = Measurement.objects.get()
    assert (measured.method, len(measured.points)) == ("tapped", 4)
    assert shown == f"About {measured.acres} acres."


def test_a_boundary_is_chosen_by_tapping_and_from_the_list(office, visit):
    unit = office.unit()
    for name, ring in {"<b>west</b>": square(60), "east": square(40, 700)}.items():
        about = {"source": "fsa.zip", "field": name, "is_from_a_file": True}
        boundaries.new_outline(mend([[ring]]).shape, **about).save()
    page = visit("administrator")
    page.goto(unit.policy.get_absolute_url())
    follow(page, "Boundary")
    page.get_by_label("east, 40 acres").check()
    page.locator("path.leaflet-interactive[fill='#fff']").click()
    shows(page, "Chosen: 100.00 acres.")
    expect(page.get_by_label("<b>west</b>, 60 acres")).to_be_checked()
    fill(page, {}, "Save")
    assert round(Boundary.objects.get().outline.acres, 2) == 100


def test_a_supervisor_selects_an_area_and_assigns_it(office, visit, unit):
    late = office.unit("canola")
    office.notice(late, discovered=date(2026, 7, 1))
    other = office.user("other", Role.ADJUSTER, supervisor=office.supervisor)
    page = visit("supervisor")
    follow(page, "Map")
    expect(page.locator("[data-county]").first).to_contain_text("Cavalier County")
    expect(page.locator("[data-county]").first).to_contain_text("Missed or late")
    box = page.locator(".map-count.tone-bad").bounding_box()
    press(page, "Select an area")
    page.mouse.click(box["x"] - 5, box["y"] - 5)
    page.mouse.click(box["x"] + 150, box["y"] + 150)
    fill(page, {}, "Assign 1 unit")
    fill(page, {"Assign to": "Other"}, "Assign")
    assert list(Unit.objects.filter(adjuster=other)) == [late]


def test_imagery_comes_from_the_administrators_address(visit, unit):
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(photograph())

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/{{z}}/{{y}}/{{x}}"
        Office.objects.update(tile_address=address, tile_credit="Example Air Photo")
        page = visit("adjuster", PHONE)
        page.goto(reverse("unit-map", args=[unit.pk]))
        expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
        shows(page, "Imagery: Example Air Photo")
        page.close()
        server.shutdown()
    assert any(path.startswith("/16/") for path in asked)
