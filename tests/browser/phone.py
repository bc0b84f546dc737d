"""An adjuster's phone: a browser with a profile of its own, which can be closed and opened."""

import io
import random

from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from .conftest import PATIENCE, PHONE, launch_options, shows, sign_in


class Phone:
    def __init__(self, browser_type, folder, url, console):
        self.browser_type = browser_type
        self.folder = folder
        self.url = url
        self.console = console
        self.context = None

    def open(self, *, offline=False):
        self.context = self.browser_type.launch_persistent_context(
            self.folder,
            **launch_options("--enable-bfcache"),
            ignore_default_args=["--disable-back-forward-cache"],
            base_url=self.url,
            viewport=PHONE,
            timezone_id="America/New_York",
            offline=offline,
        )
        self.context.set_default_timeout(PATIENCE)
        self.context.clock.set_fixed_time(timezone.now())
        self.page = self.context.pages[0]
        self.page.on("pageerror", lambda error: self.console.append(str(error)))
        return self.page

    def close(self):
        if self.context:
            self.context.close()
            self.context = None

    def carry(self, unit):
        """Sign in with a signal, wait until the unit is kept, and open it."""
        page = self.open()
        page.goto("/sign-in/?next=/device/")
        sign_in(page, "adjuster")
        self.await_kept()
        page.goto(unit.get_absolute_url())
        return page

    def await_kept(self):
        while not self.page.evaluate("localStorage.getItem('checked')"):
            self.page.wait_for_timeout(50)

    def lose_signal(self):
        self.context.set_offline(True)

    def find_signal(self):
        self.context.set_offline(False)

    def send_now(self):
        self.page.goto("/device/")
        self.page.get_by_role("button", name="Send now").click()

    def await_sent(self):
        self.page.goto("/device/")
        shows(self.page, "Nothing is waiting")

    def waiting_in(self, section):
        return expect(self.page.locator(f"#{section} .on-device"))


def noisy_photograph(seed, side=700):
    """About half a megabyte, which is several pieces."""
    pixels = random.Random(seed).randbytes(side * side * 3)
    buffer = io.BytesIO()
    Image.frombytes("RGB", (side, side), pixels).save(buffer, "JPEG", quality=95)
    return buffer.getvalue()


def attach(page, *contents):
    files = [
        {"name": f"field-{place}.jpg", "mimeType": "image/jpeg", "buffer": content}
        for place, content in enumerate(contents)
    ]
    page.get_by_label("Photographs or PDFs").set_input_files(files)


def draw_signature(page):
    pad = page.locator("canvas")
    pad.drag_to(pad, source_position={"x": 20, "y": 20}, target_position={"x": 200, "y": 80})
