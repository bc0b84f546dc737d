"""An office that a release backed up is whole under today's code, and its people carry on."""

import base64
import hashlib
import re
import subprocess
import zipfile
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from appraisals.models import Appraisal, Evidence, Finding, ProductionRecord, Signature
from claims.models import Claim, Entry, Letter, Notice
from config.embedded.postgres import binaries
from tests.office import words
from tests.pages import send

from .releases import FIRST

# An upgrade marks the units of open claims, so that their deadlines are worked out again.
REWRITTEN = {"public.policies_unit": ("changed", "change_reason", "updated_at")}

only_the_first = pytest.mark.parametrize("release", [FIRST], ids=str, indirect=True)


def signed_in(release, username):
    """A browser that holds only the cookies that the release gave it."""
    client = Client(enforce_csrf_checks=True)
    client.cookies.load(release.office["cookies"][username])
    return client


def backed_up_tables(release):
    """Each table's name, its columns, and its rows as COPY writes them."""
    with zipfile.ZipFile(release.backup) as archive:
        dump = archive.read("database.dump")
    command = [binaries() / "pg_restore", "--data-only", "--file", "-"]
    script = subprocess.run(command, input=dump, capture_output=True, check=True).stdout.decode()
    return re.findall(r"^COPY (\S+) \((.*?)\) FROM stdin;\n(.*?)^\\\.$", script, re.S | re.M)


def test_every_row_is_as_it_was_backed_up(release, restored):
    """A migration that moves a column must say here where its values went."""
    compared = 0
    with restored.connect() as database:
        for table, columns, rows in backed_up_tables(release):
            today = f"SELECT {columns} FROM {table}"
            database.execute(f"CREATE TEMPORARY TABLE released AS {today} WITH NO DATA")
            with database.cursor().copy("COPY released FROM STDIN") as copy:
                copy.write(rows)
            kept = ", ".join(e for e in columns.split(", ") if e not in REWRITTEN.get(table, ()))
            lost = f"SELECT {kept} FROM released EXCEPT SELECT {kept} FROM {table}"
            assert database.execute(lost).fetchall() == [], table
            database.execute("DROP TABLE released")
            compared += rows.count("\n")
    assert compared > 4000


def as_far_as(released, today):
    """Today's answer, less any fields that it has gained."""
    if isinstance(released, dict) and isinstance(today, dict):
        return {name: as_far_as(released[name], today[name]) for name in released if name in today}
    if isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        return [as_far_as(*pair) for pair in zip(released, today, strict=True)]
    return today


def test_an_old_token_is_given_the_same_records_and_amounts(release, restored):
    program = Client(headers={"Authorization": f"Bearer {release.office['token']}"})
    for address, released in release.office["answers"].items():
        assert as_far_as(released, program.get(address).json()) == released, address


def test_approved_reports_and_photographs_are_the_same_to_the_byte(release, restored):
    supervisor = signed_in(release, "supervisor")
    checksums = {
        address: hashlib.sha256(supervisor.get(address).getvalue()).hexdigest()
        for address in release.office["files"]
    }
    assert checksums == release.office["files"]


@pytest.mark.parametrize("username", ["adjuster", "supervisor", "administrator"])
def test_an_old_sign_in_opens_every_page_that_it_did(release, restored, username):
    client = signed_in(release, username)
    for address in release.office["pages"][username]:
        page = client.get(address, follow=True)
        assert page.status_code == 200, address
        assert page.request["PATH_INFO"] != "/sign-in/", address


def test_an_old_password_and_calendar_address_are_still_good(release, restored, client):
    assert b"BEGIN:VEVENT" in client.get(release.office["calendar"]).content
    typed = {"username": "adjuster", "password": release.office["password"]}
    assert client.post("/sign-in/", typed).url == "/"


@only_the_first
def test_the_unpaid_payment_and_the_overpayment_are_still_owed(release, restoration, restored):
    assert "6 settlements and 1 file checked" in restoration[1]
    supervisor = signed_in(release, "supervisor")
    # 65 acres x (1,225 lb x $0.22 x 55% = $148.23), and a late ticket of 1,000 lb x $1.80.
    assert "$9,634.95" in words(supervisor.get("/claims/7/payments/3/"))
    assert "$1,800.00" in words(supervisor.get("/claims/11/payments/5/"))


def test_released_payments_are_entries_with_the_same_totals(release, restored):
    claims = Claim.objects.exclude(payments=None)
    assert claims
    for claim in claims:
        entries = claim.entries.all()
        unpaid = claim.payments.filter(paid_on=None)
        sums = {item: sum(e.amount for e in entries if e.item == item) for item in Entry.Item}
        assert sums["approved"] == claim.approved
        assert -sums["paid"] - sums["repaid"] == claim.paid
        assert sum(sums.values()) == claim.balance == sum(each.amount for each in unpaid)


@only_the_first
def test_the_office_pays_recovers_and_tracks_what_the_release_left(release, restored):
    supervisor = Client()
    supervisor.cookies.load(release.office["cookies"]["supervisor"])
    send(supervisor, "/claims/7/payments/3/", reference="1", insured_caused_delay="on")
    send(supervisor, "/claims/11/payments/5/", reference="2")
    assert [Claim.objects.get(pk=pk).state for pk in (7, 11)] == ["paid", "paid"]
    denial = Letter.objects.get(subject="denial")
    assert "Last day to begin arbitration" in words(
        supervisor.get(denial.claim.unit.get_absolute_url())
    )


def send_from_the_outbox(client, entry):
    """As the release's script does."""
    form = {}
    for name, value in entry["fields"]:
        if isinstance(value, dict):
            value = SimpleUploadedFile(value["name"], base64.b64decode(value["base64"]))
        form.setdefault(name, []).append(value)
    del form["csrfmiddlewaretoken"]
    headers = {
        "X-CSRFToken": client.cookies["csrftoken"].value,
        "X-Windrow-Outbox": "background",
        "X-Windrow-User": entry["user"],
    }
    return client.post(entry["url"], form, headers=headers)


@only_the_first
def test_a_phones_unsent_entries_are_accepted_and_stored_once(release, restored):
    adjuster = signed_in(release, "adjuster")
    for entry in release.office["outbox"] * 2:
        answer = send_from_the_outbox(adjuster, entry)
        assert answer.status_code == 200, words(answer)
        assert adjuster.get(answer.json()["location"]).status_code == 200

    assert Notice.objects.get(unit=3).causes == {"21": 100}
    assert Appraisal.objects.get(unit=3).per_acre == 100  # 25 heads of 4 lb in 1/100 acre
    assert ProductionRecord.objects.get(unit=3).quantity == 512
    assert Evidence.objects.filter(unit=3).count() == 2
    assert Finding.objects.get(line=15).acres == Decimal("48.5")
    assert Signature.objects.get(unit=10).strokes == [[[20, 20], [201, 80]]]
