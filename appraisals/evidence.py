"""Photographs and PDFs, each kept as it came, with its checksum."""

import io
from datetime import datetime, tzinfo
from decimal import Decimal
from typing import Any

from django.db import transaction
from PIL import ExifTags, Image, ImageOps

from policies.formats.uploads import PDF, Upload, store
from policies.models import Unit, User
from policies.office.staff import note_work

from .models import Evidence

THUMBNAIL_SIZE = (360, 360)

Position = tuple[Decimal, Decimal]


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
            exif = picture.getexif()
            evidence.taken_at = _time_in(exif, unit.policy.county.zone) or taken_at
            evidence.latitude, evidence.longitude = _position_in(exif) or position or (None, None)
            store(evidence.thumbnail, _thumbnail(picture), ".jpg")
    store(evidence.file, upload.content, upload.suffix)
    evidence.save()
    note_work(unit=unit, by=by)
    return evidence


def _thumbnail(picture: Image.Image) -> bytes:
    picture.thumbnail(THUMBNAIL_SIZE)
    buffer = io.BytesIO()
    ImageOps.exif_transpose(picture).convert("RGB").save(buffer, "JPEG", quality=80)
    return buffer.getvalue()


def _time_in(exif: Image.Exif, zone: tzinfo) -> datetime | None:
    try:
        text = exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal]
        taken = datetime.strptime(text, "%Y:%m:%d %H:%M:%S").replace(tzinfo=zone)
    except (KeyError, TypeError, ValueError):
        return None
    return taken if 2000 <= taken.year < 2100 else None


def _position_in(exif: Image.Exif) -> Position | None:
    def degrees(parts: Any, side: str) -> Decimal:
        value = sum(Decimal(str(float(part))) / 60**place for place, part in enumerate(parts))
        return round(Decimal(value), 6) * (-1 if side in "SW" else 1)

    gps, tags = exif.get_ifd(ExifTags.IFD.GPSInfo), ExifTags.GPS
    try:
        latitude = degrees(gps[tags.GPSLatitude], gps[tags.GPSLatitudeRef])
        longitude = degrees(gps[tags.GPSLongitude], gps[tags.GPSLongitudeRef])
        return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None
    except (KeyError, TypeError, ValueError, ArithmeticError):
        return None
