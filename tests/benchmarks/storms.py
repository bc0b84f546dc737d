"""A made-up day of storm reports, held against the book."""

import random
from datetime import timedelta

from django.utils import timezone

from claims.models import Exposure, Reminder, Storm, StormReport
from policies.models import Outline
from tests.weather import daily

TRACKS = 20
MILES_APART = 4
MILES_TO_A_DEGREE = 69


def _rows(count):
    """Cells that each start over a field somewhere in the book, and run to the north-east."""
    chance = random.Random(1)
    corners = list(Outline.objects.order_by("pk").values_list("south", "west"))
    for place in range(count):
        step = place % (count // TRACKS)
        if not step:
            south, west = chance.choice(corners)
        along = step * MILES_APART / MILES_TO_A_DEGREE
        position = f"{south + 0.5 * along:.2f},{west + 1.2 * along:.2f}"
        hour, minute = divmod(20 * 60 + 5 * step, 60)
        yield f"{hour}{minute:02},{chance.choice([100, 175])},,,NY,{position},"


def matching(site, count):
    """Seconds from the start of the import to the last message, the units found, and messages."""
    path = site.folder / f"{timezone.now() - timedelta(days=2):%y%m%d}_rpts.csv"
    path.write_text(daily(hail=list(_rows(count))))
    started = timezone.now()
    site.manage("import_weather", path)
    seconds = (timezone.now() - started).total_seconds()
    assert StormReport.objects.count() == count
    assert not Storm.objects.filter(matched_at=None, merged_into=None).exists()
    told = Reminder.objects.filter(key__startswith="storm:").count()
    return seconds, Exposure.objects.count(), told
