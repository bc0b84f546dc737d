import io
import struct
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from PIL import ExifTags, Image

from appraisals.evidence import add_evidence
from policies.formats.uploads import Upload

DEVICE_TIME = datetime(2026, 8, 5, 15, tzinfo=UTC)
DEVICE_POSITION = (Decimal("43.1"), Decimal("-78.1"))
IN_THE_FIELD = ((43, 15, 0), (78, 12, 36))


def camera(*, time=None, offset=None, position=None, status=None, turned=None, is_mistyped=False):
    exif = Image.Exif()
    times = {ExifTags.Base.DateTimeOriginal: time, ExifTags.Base.OffsetTimeOriginal: offset}
    exif.get_ifd(ExifTags.IFD.Exif).update({tag: text for tag, text in times.items() if text})
    if position:
        gps = {1: "N", 2: position[0], 3: "W", 4: position[1], 9: status or "A"}
        exif.get_ifd(ExifTags.IFD.GPSInfo).update(gps)
    if turned or is_mistyped:
        exif[ExifTags.Base.Orientation] = turned or 6
        exif[ExifTags.Base.Make] = "A camera"
    tags = exif.tobytes()
    if is_mistyped:  # the text of the make, under the number of a tag that must be a fraction
        make = struct.pack(">HH", ExifTags.Base.Make, 2)
        assert make in tags
        tags = tags.replace(make, struct.pack(">HH", ExifTags.Base.XResolution, 2))
    buffer = io.BytesIO()
    Image.new("RGB", (40, 20), "green").save(buffer, "JPEG", exif=tags)
    return buffer.getvalue()


def stored(office, **tags):
    return add_evidence(
        office.unit(),
        Upload(camera(**tags), ".jpg"),
        by=office.adjuster,
        taken_at=DEVICE_TIME,
        position=DEVICE_POSITION,
    )


@pytest.mark.parametrize(
    ("time", "offset", "expected"),
    [
        ("2026:08:04 10:15:00", None, datetime(2026, 8, 4, 14, 15, tzinfo=UTC)),
        ("2026:08:04 10:15:00", "-07:00", datetime(2026, 8, 4, 17, 15, tzinfo=UTC)),
        ("2026:08:04 10:15:00", "   :  ", datetime(2026, 8, 4, 14, 15, tzinfo=UTC)),
        ("2000:01:01 00:03:00", None, DEVICE_TIME),
        ("2015:01:01 00:03:00", None, DEVICE_TIME),
        ("2036:08:04 10:15:00", None, DEVICE_TIME),
        ("0001:01:01 00:00:00", "+14:00", DEVICE_TIME),
        ("0000:00:00 00:00:00", None, DEVICE_TIME),
    ],
)
def test_the_cameras_time_is_taken_only_if_it_can_be_true(office, time, offset, expected):
    assert stored(office, time=time, offset=offset).taken_at == expected


@pytest.mark.parametrize(
    ("position", "status", "expected"),
    [
        (IN_THE_FIELD, "A", (Decimal("43.25"), Decimal("-78.21"))),
        (IN_THE_FIELD, "V", DEVICE_POSITION),
        (((0, 0, 0), (0, 0, 0)), "A", DEVICE_POSITION),
        (((95, 0, 0), (78, 0, 0)), "A", DEVICE_POSITION),
    ],
)
def test_the_cameras_position_is_taken_only_from_a_fix(office, position, status, expected):
    evidence = stored(office, position=position, status=status)
    assert (evidence.latitude, evidence.longitude) == expected


@pytest.mark.parametrize("tags", [{"turned": 6}, {"is_mistyped": True}])
def test_the_thumbnail_is_upright_even_beside_a_mistyped_tag(office, tags):
    with Image.open(stored(office, **tags).thumbnail) as thumbnail:
        assert thumbnail.size == (20, 40)
