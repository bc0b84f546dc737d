import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from policies.imports import jobs
from policies.models import AcreageLine, Policy
from tests.office import words

from .files import load_samples, rows_in, sample


@pytest.fixture
def client(office):
    return office.client(office.administrator)


def upload(client, content):
    file = SimpleUploadedFile("book.csv", content.encode())
    return client.post("/imports/book/new/", {"files": file}).url


def once_worked(client, address):
    jobs.run_waiting()
    return words(client.get(address))


def test_an_upload_is_matched_previewed_and_then_imported(client):
    address = upload(client, sample("book").replace(",acres,", ",Area,"))
    assert "Checking: 0%" in words(client.get(address))
    assert "“Area” holds" in once_worked(client, address)
    client.post(address, {"match0": "acres"})
    preview = once_worked(client, address)
    assert "New fields: 6" in preview
    assert "Muñoz Farms" in preview
    assert not Policy.objects.exists()
    client.post(address)
    assert "Imported" in once_worked(client, address)
    assert AcreageLine.objects.get(unit__policy__crop="canola").acres == 1250


def test_a_refused_upload_lists_its_faults_and_cannot_be_confirmed(client):
    address = upload(client, sample("book").replace(",1250,", ",lots,"))
    assert "book.csv 5 acres “lots” is not a number." in once_worked(client, address)
    client.post(address)
    assert "Not imported" in once_worked(client, address)
    assert not Policy.objects.exists()


def test_a_template_has_the_headings_of_the_export(client):
    load_samples("book")
    template, export = (
        client.get(f"/imports/book/{what}/").getvalue().decode("utf-8-sig")
        for what in ("template", "export")
    )
    assert export.startswith(template)
    assert set(rows_in(sample("book"))[0]) < set(template.strip().split(","))
    assert len(rows_in(export)) == 6
