"""`make bench`. It starts its own PostgreSQL, Redis, gunicorn and workers in a temporary folder."""

import argparse
import io
import os
import tempfile
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import django
import psutil
from django.conf import settings

ON_THE_USUAL_BOOK = ("phone", "boundaries", "documents", "crowd", "workers", "large", "imports")
PARTS = ("larger", "storms", *ON_THE_USUAL_BOOK)

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "--only", nargs="*", choices=PARTS, default=PARTS, help="all but storms have the pages"
)
parser.add_argument("--scale", type=float, default=1, help="0.1 for a tenth of every size")
parser.add_argument("--minutes", type=float, default=5, help="for which the 50 users work")
options = parser.parse_args()

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.operations.installation import Site  # noqa: E402
from tests.operations.servers import Redis  # noqa: E402

from .run import UNITS, Run, fill, match_storms  # noqa: E402


@contextmanager
def installation(folder):
    site = Site(folder)
    redis = Redis(folder)
    del site.env["WINDROW_SWEEP_SECONDS"], site.env["WEB_CONCURRENCY"]
    site.env |= {
        "DJANGO_SETTINGS_MODULE": "tests.benchmarks.settings",
        "SECRET_KEY": settings.SECRET_KEY,
        "REDIS_URL": redis.url,
    }
    redis.start()
    try:
        site.manage("migrate")
        with site.database.running("windrow"):
            yield site
    finally:
        redis.stop()
        with redirect_stdout(io.StringIO()):
            site.remove()


def on_the_usual_book(site, folder):
    run = Run(site, options.scale, options.minutes)
    if "larger" in options.only:
        with installation(folder / "larger") as larger:
            run.both_books(larger)
            if "storms" in options.only:
                with larger.as_default_database():
                    match_storms(larger)
    else:
        run.usual_book()
    for part in (each for each in ON_THE_USUAL_BOOK if each in options.only):
        getattr(run, part)()


print(f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB")
with tempfile.TemporaryDirectory(prefix="windrow-bench-") as name:
    folder = Path(name)
    folder.chmod(0o755)  # under root, PostgreSQL runs as another user
    if "storms" in options.only and "larger" not in options.only:
        with installation(folder / "stormy") as site, site.as_default_database():
            fill(10 * UNITS * options.scale)
            match_storms(site)
    if options.only != ["storms"]:
        with installation(folder / "usual") as site, site.as_default_database():
            on_the_usual_book(site, folder)
