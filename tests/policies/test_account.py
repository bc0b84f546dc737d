import re

import pytest
from django.core import mail
from django.urls import reverse
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice
from icalendar import Calendar

from claims.models import CalendarFeed
from policies.models import Office, Role, User
from policies.office import staff
from tests.office import PASSWORD, words
from tests.pages import here, refusal, send


def sign_in(client, username="adjuster", password=PASSWORD):
    return client.post(
        reverse("sign-in"), {"username": username, "password": password}, follow=True
    )


def test_five_wrong_passwords_lock_that_account_alone_for_15_minutes(office, client, clock):
    for name in ("adjuster", "Adjuster", "ADJUSTER", "adjuster", "adjusteR"):
        sign_in(client, name, "wrong")
    assert "Try again in 15 minutes" in words(sign_in(client))
    assert here(sign_in(client, "supervisor")) == "/"
    clock.shift(10 * 60)
    assert "Try again in 5 minutes" in words(sign_in(client, password="wrong"))
    clock.shift(4 * 60 + 30)
    assert "Try again in 30 seconds" in words(sign_in(client))
    clock.shift(30.001)
    assert here(sign_in(client)) == "/"


def test_a_password_is_reset_by_email(office, client):
    staff.issue_token(user=office.adjuster, name="T")
    send(client, reverse("password_reset"), email="adjuster@example.com")
    form = here(client.get(re.search(r"http\S+", mail.outbox[0].body)[0], follow=True))
    send(client, form, new_password1="another long one", new_password2="another long one")
    assert here(sign_in(client, password="another long one")) == "/"
    assert office.adjuster.api_tokens.get().revoked_at


@pytest.mark.parametrize(
    ("changes", "are_revoked"),
    [
        ([{"new_password": "another long one"}], True),
        ([{"is_active": False}, {"is_active": "on"}], True),
        ([{"name": "Another Name"}], False),
    ],
    ids=["a new password", "reactivation", "a new name"],
)
def test_what_revokes_tokens_and_the_calendar_feed(office, client, changes, are_revoked):
    token = staff.issue_token(user=office.adjuster, name="T")
    CalendarFeed.objects.create(user=office.adjuster, digest=staff.digest("secret"))
    page = reverse("staff-edit", args=[office.adjuster.pk])
    for change in changes:
        send(office.client(office.administrator), page, **change)
    api = client.get("/api/v1/claims", headers={"Authorization": f"Bearer {token}"})
    feed = client.get(reverse("feed", args=["secret"]))
    assert (api.status_code, feed.status_code) == ((401, 404) if are_revoked else (200, 200))


def test_a_calendar_with_no_deadline_is_still_valid(office, client):
    CalendarFeed.objects.create(user=office.adjuster, digest=staff.digest("secret"))
    calendar = Calendar.from_ical(client.get(reverse("feed", args=["secret"])).content)
    assert [each.name for each in calendar.subcomponents] == ["VTIMEZONE"]


def test_an_office_can_require_one_time_codes(office, client, clock):
    Office.objects.update(require_one_time_codes=True)
    setup = here(sign_in(client))
    assert setup == reverse("one-time-setup")
    key = TOTPDevice.objects.get().bin_key
    send(client, setup, code=f"{totp(key):06}")
    client.logout()

    clock.shift(60)
    asked = here(sign_in(client))
    assert asked == reverse("one-time-code")
    assert client.get("/policies/").status_code == 302
    assert client.get(setup).url == reverse("account")  # a password alone cannot replace the phone
    assert "code" in refusal(client, asked, code=f"{(totp(key) + 1) % 10**6:06}")
    assert "Try again in 1 second" in refusal(client, asked, code=f"{totp(key):06}")["code"]
    clock.shift(1)
    assert here(send(client, asked, code=f"{totp(key):06}")) == "/"


def test_a_demo_account_signs_in_only_in_demo_mode(office, client, settings):
    office.user("demo", Role.ADJUSTER, is_demo=True)
    assert "do not match" in words(sign_in(client, "demo"))
    settings.DEMO = True
    assert here(sign_in(client, "demo")) == "/"


@pytest.mark.django_db
def test_the_first_administrator_is_made_once_and_only_under_the_launcher(client, settings):
    assert client.get(reverse("setup")).status_code == 404
    settings.FIRST_ADMINISTRATOR_PAGE = True
    assert here(client.get("/", follow=True)) == reverse("setup")
    typed = {"office": "A claims office", "username": "first"}
    assert "new_password" in refusal(client, reverse("setup"), new_password="short", **typed)
    assert "Add a supervisor" in words(
        send(client, reverse("setup"), new_password=PASSWORD, **typed)
    )
    assert User.objects.get().is_administrator
    assert client.get(reverse("setup")).status_code == 404


def test_the_last_administrator_cannot_be_removed(office):
    form = reverse("staff-edit", args=[office.administrator.pk])
    assert (
        "one administrator"
        in refusal(office.client(office.administrator), form, role="adjuster")["__all__"]
    )


def test_sign_in_names_differ_by_more_than_letter_case(office):
    typed = {"name": "Another", "username": "ADJUSTER", "new_password": PASSWORD}
    assert "already has" in str(
        refusal(office.client(office.administrator), reverse("staff-new"), **typed)
    )
