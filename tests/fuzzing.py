"""`make fuzz ARGS=sheets`: feed one of our parsers damaged input, and keep whatever crashes it.

A parser may refuse anything, but only with the error that its callers show to a person.
"""

import argparse
import hashlib
import io
import os
import resource
import sys
import tempfile
import traceback
import zipfile
from contextlib import suppress
from datetime import date
from pathlib import Path

import atheris
import django
import openpyxl
import xlwt
from pyproj import CRS

PARSERS = ("numbers", "dates", "sheets", "shapes", "weather")
SECONDS_FOR_ONE = 20
MEGABYTES = 1500

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parser", choices=PARSERS)
parser.add_argument("--minutes", type=float, default=3)
options = parser.parse_args()

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
with atheris.instrument_imports(include=["policies.formats", "claims.weather"]):
    django.setup()
    from claims.weather.reading import read_file
    from policies.formats import measures, parsing
    from policies.formats.rows import open_tables
    from policies.formats.shape_files import read_shapes
    from policies.formats.unreadable import UnreadableError

from tests import land, weather  # noqa: E402
from tests.policies.imports.files import KINDS, sample  # noqa: E402

FOLDER = Path(tempfile.mkdtemp(prefix=f"windrow-fuzz-{options.parser}-"))
HABITS = (parsing.US, parsing.Habits(decimal_comma=True, day_first=True), parsing.Habits())
ROWS = [["Ticket", "Date", "Net (lb)"], ["T-1", date(2026, 8, 4), 1200.5], ["Total", None, "=C2"]]


def read_text(content, *readers):
    text = content.decode(errors="replace")
    for read in readers:
        for habits in HABITS:
            with suppress(ValueError):
                read(text, habits)
    measures.split_amount(text)


def numbers(content):
    read_text(content, parsing.read_number, parsing.read_rate, parsing.read_fraction)
    read_text(content, parsing.read_points, parsing.read_whole)


def dates(content):
    read_text(content, parsing.read_date, parsing.read_moment)


def stored(content, name="file"):
    path = FOLDER / name
    path.write_bytes(content)
    return path


def sheets(content):
    for table in open_tables(stored(content), lambda cells: sum(map(str.isalpha, cells))):
        for _ in table.rows():
            pass


def shapes(content):
    read_shapes(stored(content))


def weather_file(content):
    read_file(stored(content), "260804_rpts_hail.csv", lambda question: "hail")


def workbooks():
    new = openpyxl.Workbook()
    old = xlwt.Workbook()
    sheet = old.add_sheet("Tickets")
    for line, row in enumerate(ROWS):
        new.active.append(row)
        for column, value in enumerate(row):
            sheet.write(line, column, value)
    new.active.merge_cells("A3:B3")
    for book in (new, old):
        buffer = io.BytesIO()
        book.save(buffer)
        yield buffer.getvalue()


def shape_files():
    ring = land.square(40)
    shape = ([ring], {"farm": "12", "acres": 40})
    parts = land.shapefile_parts(shape, prj=CRS.from_epsg(4326).to_wkt("WKT1_ESRI"))
    points = " ".join(f"{east},{north}" for east, north in ring)
    outer = f"<outerBoundaryIs><LinearRing><coordinates>{points}</coordinates></LinearRing>"
    yield land.geojson(shape, crs={"properties": {"name": "EPSG:4269"}})
    yield land.zipped({f"fields.{suffix}": part for suffix, part in parts.items()})
    yield f"<kml><Placemark><Polygon>{outer}</outerBoundaryIs></Polygon></Placemark></kml>"


def weather_files():
    times = {"begins": "08-04T18:00", "ends": "08-04T19:00"}
    yield weather.daily(hail=[weather.report()], wind=[weather.report(size="UNK")])
    yield weather.alerts(weather.alert(ring=land.square(4000), maxHailSize="1.75", **times))
    yield weather.drought([0, 10, 20, 30, 40, 0])
    yield "yr,mo,dy,time,tz,st,stf,f1,mag,slat,slon\n2016,7,9,19:05:00,3,ND,38,19,1.75,48.7,-98.4"
    yield "kind,occurred_at,state,size,latitude,longitude\nhail,2026-08-04T22:15Z,NY,1,43.2,-78.2"


READ, SAMPLES = {
    "numbers": (numbers, ["$1,234.50", "(12)", "1.234,5", "75 %", "2/3", "1e3", "1 200 lb"]),
    "dates": (dates, ["8/4/26", "2026-08-04T14:05Z", "Tue, Aug 4th, 2026 2:05 pm", "46238"]),
    "sheets": (sheets, [*map(sample, KINDS), *workbooks()]),
    "shapes": (shapes, list(shape_files())),
    "weather": (weather_file, list(weather_files())),
}[options.parser]

# An input's first byte chooses where the rest goes: into a member of a zip, or nowhere.
# Damage to the zip itself would seldom get past its checksums.
PLACES = []
for number, each in enumerate(SAMPLES):
    content = each.encode() if isinstance(each, str) else each
    stored_as = {None: content}
    members = {}
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = {name: archive.read(name) for name in archive.namelist()}
    for name, seed in (stored_as | members).items():
        (FOLDER / "corpus").mkdir(exist_ok=True)
        stored(bytes([len(PLACES)]) + seed, f"corpus/{number}-{len(PLACES)}")
        PLACES.append((name, members))


def try_one(data):
    if not data:
        return
    name, members = PLACES[data[0] % len(PLACES)]
    content = land.zipped({**members, name: data[1:]}) if name else data[1:]
    try:
        READ(content)
    except UnreadableError:
        pass
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        where = repr([type(error), *((each.filename, each.lineno) for each in frames[-3:])])
        kept = f"crash-{hashlib.sha256(where.encode()).hexdigest()[:8]}"
        if not (FOLDER / kept).exists():
            print(f"CRASH, kept as {stored(content, kept)}", file=sys.stderr)
            traceback.print_exc()


# libFuzzer looks at the memory only once a second. Past this, an allocation fails at once.
most_bytes = 4 * MEGABYTES * 2**20
resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))

limits = [
    f"-max_total_time={round(options.minutes * 60)}",
    f"-timeout={SECONDS_FOR_ONE}",
    f"-rss_limit_mb={MEGABYTES}",
    f"-artifact_prefix={FOLDER}/",
    "-verbosity=0",
    "-print_final_stats=1",
]
atheris.Setup([sys.argv[0], str(FOLDER / "corpus"), *limits], try_one)
atheris.Fuzz()
