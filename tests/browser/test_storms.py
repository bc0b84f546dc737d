"""The morning after a storm, on a phone and at a desk."""

from playwright.sync_api import expect

from claims.models import StormCall
from policies.models import Role
from tests.land import give_boundary, square
from tests.policies.imports.files import run, saved
from tests.weather import daily, report

from .conftest import PHONE, fill, follow, shows


def test_the_calls_are_shared_and_made(office, visit, tmp_path):
    second = office.user("second", Role.ADJUSTER, supervisor=office.supervisor)
    for place in range(4):
        unit = office.unit(policy=office.policy(name=f"<i>Farm</i> {place}"), adjuster=None)
        give_boundary(office.field(unit), square(100, east=900 * place))
    run("import_weather", saved(tmp_path, daily(hail=[report()]), "260804_rpts.csv"))

    desk = visit("supervisor")
    follow(desk, "Hail, Aug 4, 2026")
    expect(desk.locator(".map-count")).to_have_count(4)
    desk.locator(".map-report").hover()
    expect(desk.locator(".leaflet-tooltip", has_text="1.75-inch hail")).to_be_visible()
    fill(desk, {}, "Share the calls")
    assert second.units.count() == 2

    phone = visit("adjuster", PHONE)
    shows(phone, "3 miles from two of your units yesterday evening")
    fill(phone, {}, "Called, no damage")
    shows(phone, "<i>Farm</i> 0: called, no damage.")
    follow(phone, "File a notice")
    fill(phone, {"Damage discovered on": "2026-08-05"}, "File the notice")
    shows(phone, "Timely")
    assert StormCall.objects.count() == 1

    desk.reload()
    expect(desk.locator(".map-count.tone-warn")).to_have_count(2)
