"""What a photograph says of itself. Cameras write these tags carelessly, so none is trusted."""

import io
from datetime import datetime, tzinfo
from decimal import Decimal
from typing import Any

from PIL import ExifTags, Image

THUMBNAIL_SIZE = (360, 360)
VOID_FIX = "V"
UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

Position = tuple[Decimal, Decimal]


def on_earth(latitude: Decimal, longitude: Decimal) -> Position | None:
    """0, 0 is what a receiver with no fix reports."""
    is_in_range = abs(latitude) <= 90 and abs(longitude) <= 180
    if is_in_range and (latitude or longitude):
        return round(latitude, 6), round(longitude, 6)
    return None


def _tags(picture: Image.Image, directory: ExifTags.IFD | None = None) -> dict[int, Any]:
    try:
        exif = picture.getexif()
        if directory:
            return dict(exif.get_ifd(directory))
        return dict(exif)
    except Exception:  # Pillow raises whatever a tag of the wrong type leads to
        return {}


def time_in(picture: Image.Image, zone: tzinfo) -> datetime | None:
    """`zone` is for a camera that does not give its own offset."""
    tags = _tags(picture, ExifTags.IFD.Exif)
    clock = str(tags.get(ExifTags.Base.DateTimeOriginal)).strip("\x00 ")
    offset = str(tags.get(ExifTags.Base.OffsetTimeOriginal)).strip("\x00 ")
    try:
        return datetime.strptime(clock + offset, "%Y:%m:%d %H:%M:%S%z")
    except ValueError:
        pass
    try:
        return datetime.strptime(clock, "%Y:%m:%d %H:%M:%S").replace(tzinfo=zone)
    except ValueError:
        return None


def position_in(picture: Image.Image) -> Position | None:
    def degrees(parts: Any, side: str, signs: dict[str, int]) -> Decimal:
        value = sum(Decimal(str(float(part))) / 60**place for place, part in enumerate(parts))
        return Decimal(value) * signs[side]

    gps = _tags(picture, ExifTags.IFD.GPSInfo)
    tags = ExifTags.GPS
    if gps.get(tags.GPSStatus) == VOID_FIX:
        return None
    try:
        latitude = degrees(gps[tags.GPSLatitude], gps[tags.GPSLatitudeRef], {"N": 1, "S": -1})
        longitude = degrees(gps[tags.GPSLongitude], gps[tags.GPSLongitudeRef], {"E": 1, "W": -1})
        return on_earth(latitude, longitude)
    except (KeyError, TypeError, ValueError, ArithmeticError):
        return None


def thumbnail(picture: Image.Image) -> bytes:
    """Turned by hand: Pillow's own way writes the tags out again, and fails on a bad one."""
    orientation = _tags(picture).get(ExifTags.Base.Orientation)
    picture.thumbnail(THUMBNAIL_SIZE)
    small = picture.convert("RGB")
    if isinstance(orientation, int) and orientation in UPRIGHT:
        small = small.transpose(UPRIGHT[orientation])
    buffer = io.BytesIO()
    small.save(buffer, "JPEG", quality=80)
    return buffer.getvalue()
