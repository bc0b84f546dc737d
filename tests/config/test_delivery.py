import gzip
import io
import re

import pytest
from django.conf import settings
from django.test import Client
from django.urls import reverse

from config.environment import release_digest

GZIP = {"Accept-Encoding": "gzip"}


def body(response):
    return b"".join(response) if response.streaming else response.content


def test_all_that_a_first_visit_needs_is_light_and_kept_for_good(office):
    client = office.client(office.adjuster)
    page = client.get("/", headers=GZIP)
    files = set(re.findall(r'"(/static/[^"]+)"', gzip.decompress(page.content).decode()))
    files |= {f"{settings.STATIC_URL}windrow/fonts/{n}.woff2" for n in ("regular", "semibold")}
    answers = [client.get(file, headers=GZIP) for file in files]
    assert {each.status_code for each in answers} == {200}
    assert all("immutable" in each["Cache-Control"] for each in answers)
    assert sum(len(body(each)) for each in [page, *answers]) < 150_000


def test_a_plain_address_still_answers_and_another_releases_does_not(db):
    plain = Client().get("/static/windrow/main.js")
    assert (plain.status_code, plain["Cache-Control"]) == (200, "no-cache")
    assert body(plain) == (settings.SITE_FOLDER / "static/windrow/main.js").read_bytes()
    assert Client().get("/static/000000000000/windrow/main.js").status_code == 404


@pytest.mark.parametrize("name", ["static/windrow/main.js", "templates/base.html"])
def test_the_release_changes_with_any_file_that_a_phone_keeps(tmp_path, name):
    (file := tmp_path / name).parent.mkdir(parents=True)
    file.write_text("one")
    before = release_digest(tmp_path)
    assert release_digest(tmp_path) == before
    file.write_text("two")
    assert release_digest(tmp_path) != before


@pytest.mark.parametrize(
    ("route", "site", "is_compressed"),
    [
        ("home", "same-origin", True),
        ("home", "cross-site", False),
        ("account", "same-origin", False),
        ("one-time-setup", "same-origin", False),
        ("feed-settings", "same-origin", False),
    ],
)
def test_a_page_is_not_compressed_where_that_could_give_a_secret_away(
    office, route, site, is_compressed
):
    headers = {**GZIP, "Sec-Fetch-Site": site}
    page = office.client(office.adjuster).get(reverse(route), headers=headers)
    assert (page.status_code, page.has_header("Content-Encoding")) == (200, is_compressed)


def test_a_form_that_is_cut_off_is_refused(office):
    unit = office.unit()
    client = office.client(office.adjuster)
    typed = f"line={office.field(unit).pk}&kind=harvested&evidence=scale_ticket&quantity=5000"

    def post(sent):
        return client.post(
            reverse("production-new", args=[unit.pk]),
            typed,
            content_type="application/x-www-form-urlencoded",
            **{"wsgi.input": io.BytesIO(sent.encode())},
        )

    assert (post(typed[:-2]).status_code, unit.production.count()) == (400, 0)
    assert (post(typed).status_code, unit.production.get().quantity) == (302, 5000)
