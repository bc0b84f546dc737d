"""Chromium on a phone's worst connection: slow, and then connected with nothing getting through."""

import asyncio
import threading
from statistics import median
from time import monotonic

from playwright.sync_api import sync_playwright

from claims.models import Claim
from tests.browser.conftest import PHONE, launch

from .report import heading, line
from .visitor import Visitor

BYTES_PER_SECOND = 400_000 / 8
ONE_WAY = 0.2
PACKET = 1400
TIMES = 5
READY = "document.readyState === 'complete' && document.fonts.status === 'loaded'"


class SlowLink:
    """A relay on loopback. Unlike the browser's own throttle, it slows the service worker too."""

    def __init__(self, port):
        self.target = port
        self.received = 0
        self.is_dead = False
        self.free_at = {"up": 0, "down": 0}
        self.loop = asyncio.new_event_loop()
        server = self.loop.run_until_complete(asyncio.start_server(self._relay, "127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        threading.Thread(target=self.loop.run_forever, daemon=True).start()

    async def _relay(self, from_phone, to_phone):
        from_server, to_server = await asyncio.open_connection("127.0.0.1", self.target)
        await asyncio.gather(
            self._carry(from_phone, to_server, "up"),
            self._carry(from_server, to_phone, "down"),
            return_exceptions=True,
        )

    async def _carry(self, reader, writer, way):
        """The connections share one line each way, a packet at a time."""
        while packet := await reader.read(PACKET):
            if self.is_dead:
                continue
            self.free_at[way] = max(self.free_at[way], monotonic()) + len(packet) / BYTES_PER_SECOND
            await asyncio.sleep(self.free_at[way] - monotonic())
            self.loop.call_later(ONE_WAY, self._deliver, writer, packet, way)
        self.loop.call_later(ONE_WAY + 0.01, writer.close)

    def _deliver(self, writer, packet, way):
        if not writer.is_closing():
            self.received += len(packet) if way == "down" else 0
            writer.write(packet)


def _open(page, address):
    start = monotonic()
    page.goto(address)
    while not page.evaluate(READY):
        page.wait_for_timeout(10)
    if page.locator("[data-saves]").count():
        page.locator("[data-saves]:enabled").first.wait_for()
    return monotonic() - start


def _one_phone(browser, link, cookies, claim):
    unit = claim.unit.get_absolute_url()
    with browser.new_context(base_url=link.url, viewport=PHONE) as context:
        context.add_cookies([{"name": n, "value": v, "url": link.url} for n, v in cookies])
        page = context.new_page()
        link.received = 0
        link.is_dead = False
        figures = {"first": _open(page, "/"), "bytes": link.received}
        later = (unit, claim.get_absolute_url(), f"{unit}appraisals/new/")
        figures["later"] = max(_open(page, address) for address in later)
        while not page.evaluate("(unit) => localStorage.kept?.includes(unit)", unit):
            page.wait_for_timeout(100)
        link.is_dead = True
        figures["kept"] = max(_open(page, address) for address in (f"{unit}production/new/", unit))
    return figures


def measure(site):
    in_hand = Claim.objects.filter(state="open", unit__deadlines__needs_attention=True)
    claim = in_hand.select_related("unit").latest("unit")
    cookies = Visitor(site, claim.adjuster).headers["Cookie"].split("; ")
    link = SlowLink(site.port)
    with sync_playwright() as playwright, launch(playwright) as browser:
        pairs = [cookie.split("=") for cookie in cookies]
        runs = [_one_phone(browser, link, pairs, claim) for _ in range(TIMES)]
    middle = {name: median(run[name] for run in runs) for name in runs[0]}
    heading(f"At 400 kbit/s with 400 ms of delay: median of {TIMES} phones")
    kilobytes = middle["bytes"] / 1000
    line("a first visit", f"{kilobytes:.0f} KB", "at most 150", kilobytes <= 150)
    for work, name, most in (
        ("", "first", 5),
        ("the slowest of three later pages", "later", 1.5),
        ("a kept page on a dead link", "kept", 1),
    ):
        line(work, f"{middle[name]:.2f} s", f"at most {most}", middle[name] <= most)
