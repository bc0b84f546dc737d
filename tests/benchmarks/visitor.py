"""A signed-in user of the web server, with as little of a client's own time as can be."""

from http.client import HTTPConnection
from time import perf_counter
from types import SimpleNamespace
from urllib.parse import urlencode

from django.conf import settings
from django.test import Client
from django.utils.crypto import get_random_string

from policies.renamed import SIGN_IN_BACKEND
from tests.office import words
from tests.operations.waiting import PATIENCE
from tests.pages import filled


class Visitor:
    def __init__(self, site, user):
        client = Client()
        client.force_login(user, SIGN_IN_BACKEND)
        session = client.cookies[settings.SESSION_COOKIE_NAME].value
        self.user = user
        self.server = HTTPConnection("127.0.0.1", site.port, timeout=PATIENCE)
        self.headers = {
            "Cookie": f"{settings.SESSION_COOKIE_NAME}={session}; "
            f"{settings.CSRF_COOKIE_NAME}={get_random_string(32)}",
            "Content-Type": "application/x-www-form-urlencoded",
        }

    def request(self, url, form=None, expected=200):
        body = form and urlencode(form, doseq=True)
        start = perf_counter()
        self.server.request("POST" if form else "GET", url, body, self.headers)
        response = self.server.getresponse()
        content = response.read()
        seconds = perf_counter() - start
        page = SimpleNamespace(status_code=200, content=content, seconds=seconds)
        assert response.status == expected, f"{url} answered {response.status}: {words(page)}"
        page.url = response.getheader("Location")
        page.queries = int(response.getheader("X-Queries"))
        return page

    def send_form(self, url, **typed):
        return self.request(url, filled(self.request(url), **typed), expected=302)

    def file_notice(self, unit, **typed):
        return self.send_form(
            f"/policies/{unit.policy_id}/notices/new/?unit={unit.pk}",
            cause="Hail",
            discovered_on=unit.policy.county.today(),
            **typed,
        )

    def approve(self, claim_page):
        """With a reason, because a copied claim's fields lie on those of its original."""
        return self.send_form(f"{claim_page}approve/", note="The overlap is the benchmark's own.")

    def hang_up(self):
        """Before a pause, in which the server would close the connection."""
        self.server.close()
