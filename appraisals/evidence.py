"""Photographs and PDFs, each kept as it came, with its checksum."""

import io
from datetime import UTC, datetime, timedelta

from django.db import transaction
from django.utils import timezone
from PIL import Image

from policies.formats import photographs
from policies.formats.photographs import Position
from policies.formats.uploads import PDF, Upload, store
from policies.models import Unit, User
from policies.office.staff import note_work

from .models import Evidence

# A camera that gives no offset may be on another zone's clock.
CLOCK_SLACK = timedelta(days=1)
YEARS_BEFORE_THE_CROP = 2


@transaction.atomic
def add_evidence(
    unit: Unit,
    upload: Upload,
    *,
    by: User,
    caption: str = "",
    taken_at: datetime | None = None,
    position: Position | None = None,
) -> Evidence:
    """The time and position that a photograph holds outrank those that the device gives."""
    if known := unit.evidence.filter(sha256=upload.sha256).first():
        return known
    evidence = Evidence(unit=unit, caption=caption, sha256=upload.sha256, entered_by=by)
    if upload.suffix != PDF:
        with Image.open(io.BytesIO(upload.content)) as picture:
            own_time = photographs.time_in(picture, unit.policy.county.zone)
            evidence.taken_at = _believable(unit, own_time) or _believable(unit, taken_at)
            place = photographs.position_in(picture) or position
            if place:
                evidence.latitude, evidence.longitude = place
            store(evidence.thumbnail, photographs.thumbnail(picture), ".jpg")
    store(evidence.file, upload.content, upload.suffix)
    evidence.save()
    note_work(unit=unit, by=by)
    return evidence


def _believable(unit: Unit, moment: datetime | None) -> datetime | None:
    """A camera whose battery was out starts again at some January 1, years ago."""
    earliest = datetime(unit.policy.crop_year - YEARS_BEFORE_THE_CROP, 1, 1, tzinfo=UTC)
    if moment and earliest <= moment <= timezone.now() + CLOCK_SLACK:
        return moment
    return None
