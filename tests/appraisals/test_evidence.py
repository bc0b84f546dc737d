import hashlib
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import ExifTags, Image

from appraisals.models import Consent, Evidence, Signature
from policies.models import Role
from tests.office import pdf_words, words
from tests.pages import filled, refusal, send


@pytest.fixture
def adjuster(office):
    return office.client(office.adjuster)


@pytest.fixture
def unit(office):
    unit = office.unit()
    office.notice(unit)
    return unit


def photograph(*, tagged=False):
    exif = Image.Exif()
    buffer = io.BytesIO()
    if tagged:
        exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = "2026:08:04 10:15:00"
        exif.get_ifd(ExifTags.IFD.GPSInfo).update(
            {1: "N", 2: (43.0, 15.0, 0.0), 3: "W", 4: (78.0, 12.0, 36.0)}
        )
    Image.new("RGB", (1600, 1200), "green").save(buffer, "JPEG", exif=exif)
    return buffer.getvalue()


def upload(content, name="field.jpg"):
    return SimpleUploadedFile(name, content)


def test_a_photograph_keeps_its_time_position_and_checksum(office, adjuster, unit):
    content = photograph(tagged=True)
    for _ in range(2):
        send(
            adjuster,
            reverse("evidence-new", args=[unit.pk]),
            uploads=upload(content),
            position="1,1",
        )
    kept = Evidence.objects.get()
    assert (kept.latitude, kept.longitude) == (Decimal("43.25"), Decimal("-78.21"))
    assert kept.taken_at == datetime(2026, 8, 4, 14, 15, tzinfo=UTC)
    assert kept.sha256 == hashlib.sha256(content).hexdigest()
    assert adjuster.get(reverse("evidence", args=[unit.pk, kept.pk])).getvalue() == content
    thumbnail = adjuster.get(reverse("thumbnail", args=[unit.pk, kept.pk])).getvalue()
    assert Image.open(io.BytesIO(thumbnail)).size == (360, 270)


def test_the_device_supplies_the_position_that_a_photograph_lacks(adjuster, unit):
    send(
        adjuster,
        reverse("evidence-new", args=[unit.pk]),
        uploads=upload(photograph()),
        position="43.5,-78.5",
    )
    assert Evidence.objects.get().longitude == Decimal("-78.5")


def test_a_file_cannot_be_reached_through_another_unit(office, adjuster, unit):
    send(adjuster, reverse("evidence-new", args=[unit.pk]), uploads=upload(photograph()))
    other = office.user("other", Role.ADJUSTER)
    address = reverse("evidence", args=[office.unit(adjuster=other).pk, Evidence.objects.get().pk])
    assert office.client(other).get(address).status_code == 404


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<script>alert(1)</script>", "is not a JPEG"),
        (photograph()[:2000], "is not a JPEG"),
        (b"%PDF-1.7 cut short", "whole PDF"),
        (b"%PDF-" + bytes(21 * 1024 * 1024), "The limit is 20 MB"),
    ],
    ids=["script", "half a picture", "half a PDF", "too large"],
)
def test_files_are_judged_by_content_and_size(adjuster, unit, content, cause):
    assert (
        cause
        in refusal(adjuster, reverse("evidence-new", args=[unit.pk]), uploads=upload(content))[
            "uploads"
        ]
    )


def test_consent_is_refused_before_an_appraisal_and_while_replanting_is_practical(
    office, adjuster, unit
):
    form = reverse("consent-new", args=[unit.pk])
    asked = {"action": "other_use"}
    assert (
        "not been appraised" in refusal(adjuster, form, practical_to_replant="no", **asked)["line"]
    )
    office.appraise(unit, 100)
    assert "practical_to_replant" in refusal(adjuster, form, practical_to_replant="yes", **asked)
    send(adjuster, form, practical_to_replant="no", conditions="Leave three rows.", **asked)
    letter = pdf_words(
        adjuster.get(reverse("consent-letter", args=[unit.pk, Consent.objects.get().pk])).content
    )
    assert "You may: put the crop or acreage to another use" in letter
    assert "100 cwt an acre. Leave three rows." in letter


@pytest.mark.parametrize("action", ["destroy", "abandon", "other_use", "sell_or_store"])
@pytest.mark.parametrize(("acted", "due"), [(3, 0), (4, 150_000)])
def test_acting_before_consent_leads_to_the_floor(office, adjuster, unit, action, acted, due):
    office.appraise(unit, 100, on=date(2026, 8, 1))
    send(
        adjuster,
        reverse("consent-new", args=[unit.pk]),
        action=action,
        practical_to_replant="no",
        given_on="2026-08-04",
    )
    office.find(unit, action=action, acted_on=date(2026, 8, acted))
    assert office.due(unit) == due


def test_a_signature_is_bound_to_the_figures_that_were_signed(office, adjuster, unit):
    form = reverse("sign", args=[unit.pk])
    claim = unit.claims.get().get_absolute_url()
    office.harvest(unit, 30000)
    assert "Draw a signature" in refusal(adjuster, form)["__all__"]
    opened_earlier = filled(adjuster.get(form), drawn="[[[1, 2], [300, 150]]]")
    send(adjuster, form, drawn="[[[10, 20], [300, 150], [900, 90]]]")
    assert Signature.objects.get().strokes == [[[10, 20], [300, 150], [600, 90]]]
    assert "signed" not in words(adjuster.get(claim)).partition("Checks")[2].partition("On file")[0]
    report = office.submit(unit).report
    assert "Test Farm 1 signed the figures, Aug 5, 2026" in str(report["blocks"][-1])
    assert adjuster.get(f"{claim}versions/1/report.pdf").status_code == 200

    office.harvest(unit, 1)
    assert "The figures changed after the insured signed" in words(adjuster.get(claim))
    assert "The figures changed after this page" in words(adjuster.post(form, opened_earlier))
