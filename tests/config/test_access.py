import pytest
from django.http import HttpResponse
from django.test import Client
from django.urls import path

from config import urls
from policies.models import Role
from tests.office import words

from .routes import ANYONE, OTHER_ADJUSTER, OTHER_SUPERVISOR, RULES, addresses, routes


def test_every_route_states_its_rule():
    assert [
        address for address, pattern in routes() if not hasattr(pattern.callback, "access")
    ] == []
    assert {pattern.name for address, pattern in routes() if not address.startswith("api/")} == set(
        RULES
    )


def test_every_route_admits_only_those_whom_its_rule_names(office):
    pages = addresses(office, office.unit())
    lead = office.user(OTHER_SUPERVISOR, Role.SUPERVISOR)
    users = [office.adjuster, office.supervisor, office.administrator, lead]
    users.append(office.user(OTHER_ADJUSTER, Role.ADJUSTER, supervisor=lead))
    clients = {"anonymous": Client(), **{user.username: office.client(user) for user in users}}
    wrong = []
    for name, address in pages.items():
        for who, client in clients.items():
            allowed = who in RULES[name]
            for method in ("get",) if allowed else ("get", "post"):
                response = getattr(client, method)(address)
                to_sign_in = response.get("Location", "").startswith("/sign-in/?next")
                refused = to_sign_in or (response.status_code in (403, 404) and name != "setup")
                if refused == allowed:
                    wrong.append((name, who, method, response.status_code))
    assert wrong == []
    assert set(clients) == ANYONE


def test_the_api_refuses_a_signed_in_browser_that_has_no_token(office):
    client = office.client(office.supervisor)
    for address, _ in routes():
        if address.startswith("api/v1/") and address.removeprefix("api/v1/") not in (
            "",
            "docs",
            "openapi.json",
        ):
            filled = "/" + "/".join(
                "1" if part.startswith("<") else part for part in address.split("/")
            )
            methods = (client.get, client.post, client.put, client.patch, client.delete)
            assert {method(filled).status_code for method in methods} - {405} == {401}


urlpatterns = [path("forgotten/", lambda request: HttpResponse("secret")), *urls.urlpatterns]
handler403 = urls.handler403


@pytest.mark.urls(__name__)
def test_a_view_with_no_rule_is_refused(office):
    assert office.client(office.administrator).get("/forgotten/").status_code == 403


def test_lists_hold_only_the_teams_work(office):
    office.approve(office.submitted(policy=office.policy(name="Private Farm")))
    outsider = office.client(office.user("outsider", Role.SUPERVISOR))
    for address in ("/", "/claims/", "/deadlines/?state=met", "/payments/", "/units/"):
        assert "Private Farm" in words(office.client(office.supervisor).get(address))
        assert "Private Farm" not in words(outsider.get(address))


def test_errors_are_pages_of_the_product_and_scripts_cannot_be_inline(office, monkeypatch):
    client = office.client(office.adjuster)
    assert "There is nothing here" in words(client.get("/nothing/"))
    assert "This page is not for adjusters" in words(client.get("/staff/"))
    assert "unsafe" not in client.get("/").headers["Content-Security-Policy"]
    monkeypatch.setattr("claims.views.home.catch_up", lambda user: 1 / 0)
    client.raise_request_exception = False
    assert "Something went wrong on the server" in words(client.get("/"))
