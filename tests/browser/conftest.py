import re
import socket
from functools import partial

import pytest
from django.db import connection
from playwright.sync_api import expect, sync_playwright

from tests.office import PASSWORD, TestOffice
from tests.programs import needs

from .link import Link

PHONE = {"width": 390, "height": 844}
DESK = {"width": 1280, "height": 900}
PATIENCE = 60_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
LINK = Link()


@pytest.fixture
def office(transactional_db, clock):
    return TestOffice()


def launch_options(*more):
    return {
        "executable_path": needs(
            "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"
        ),
        "args": [*QUIET, *more],
    }


def launch(playwright):
    return playwright.chromium.launch(**launch_options())


@pytest.fixture(scope="package")
def chromium(django_db_setup):
    """One for all these tests. Each visit has a context of its own, which shares nothing."""
    expect.set_options(timeout=PATIENCE)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright runs an event loop in this thread, which Django would take for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        browser = launch(playwright)
        yield browser
        browser.close()
        connection.close()  # the loop has one of its own


@pytest.fixture(scope="session")
def live_server(live_server):
    server = live_server.thread.httpd
    server.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    server.set_app(partial(LINK.carry, partial(_with_static_files_cached, server.get_app())))
    return live_server


@pytest.fixture
def link(office, live_server):
    LINK.reset()
    yield LINK
    LINK.drain()


def _with_static_files_cached(application, request, start_response):
    """For a browser that asks. The tests' clock makes any usual lifetime look long past."""

    def start(status, headers):
        if request["PATH_INFO"].startswith("/static/") and "HTTP_X_CACHE_STATIC" in request:
            headers.append(("Cache-Control", "max-age=2000000000"))
        return start_response(status, headers)

    return application(request, start)


@pytest.fixture
def console():
    """What the pages wrote to the console, which must be nothing."""
    complaints = []
    yield complaints
    assert complaints == []


@pytest.fixture
def visit(chromium, office, live_server, link, console):
    """A page on which someone has signed in, in a browser of their own."""

    def open_as(username, viewport=DESK, *, offline_work=False, password=PASSWORD):
        context = chromium.new_context(
            base_url=live_server.url,
            viewport=viewport,
            service_workers="allow" if offline_work else "block",
            # With no signal, the browser's cache would hide a file that the worker did not keep.
            extra_http_headers={} if offline_work else {"X-Cache-Static": "1"},
        )
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.on("pageerror", lambda error: console.append(str(error)))
        if not offline_work:  # there, refused requests are the point, and Chromium logs each
            page.on("console", lambda said: _is_expected(said) or console.append(said.text))
        page.goto("/sign-in/")
        if username:
            sign_in(page, username, password)
        return page

    yield open_as
    for context in chromium.contexts:
        context.close()


@pytest.fixture
def phone(chromium, office, live_server, link, console, tmp_path):
    from .phone import Phone

    phone = Phone(chromium.browser_type, tmp_path / "profile", live_server.url, console)
    yield phone
    phone.close()


def _is_expected(said):
    """Chromium logs the status with which a form comes back to the outbox."""
    return "Playwright" in said.text or "status of 422" in said.text


def sign_in(page, username, password=PASSWORD):
    fill(page, {"Sign-in name": username, "Password": password}, "Sign in")


def fill(page, values, button=None):
    """Fill in fields by the start of their labels, and then press a button."""
    for label, value in values.items():
        field = page.locator("main").get_by_label(_starting(label)).locator("visible=true").first
        if value is True:
            field.check()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(
                field.locator("option", has_text=_starting(value)).first.get_attribute("value")
            )
        else:
            field.fill(value)
    if button:
        with page.expect_navigation():
            page.locator("main").get_by_role("button", name=_starting(button)).first.click()


def follow(page, link):
    """On a phone, a link that is not in sight is in a panel that must be unfolded."""
    wanted = page.get_by_role("link", name=_starting(link))
    folded = page.get_by_role("link", name=_starting(link), include_hidden=True)
    if not wanted.count():
        page.wait_for_load_state()
        for fold in page.locator(".fold:not([open])", has=folded).all()[:1]:
            fold.locator("summary").first.click()
    with page.expect_navigation():
        wanted.first.click()


def unfold(page, title):
    page.locator("summary", has_text=_starting(title)).first.click()


def _starting(words):
    return re.compile(rf"^\s*{re.escape(words)}")


def shows(page, words):
    expect(page.locator("body")).to_contain_text(words, use_inner_text=True)
