"""A policy of many units, a unit of many bales, and a case of many lines."""

import json
from functools import partial
from statistics import median
from timeit import timeit

from policies.models import CountyTerms, Role, User
from policies.provisions import CROPS, settle
from tests.large import add_bales, with_lines

from . import importing
from .book import Original
from .builder import field
from .visitor import Visitor


def _builder():
    builder = Original("unused")
    builder.adjuster = User.objects.filter(role=Role.ADJUSTER).earliest("pk")
    builder.surnames = iter(["Large"] * 9)
    builder.count = 0
    return builder


def policies(site, *sizes):
    """For each size, the answers to its page and to a notice on all its units."""
    builder = _builder()
    row = CountyTerms.objects.get(crop="cabbage")
    for size in sizes:
        policy = builder.farm(row)
        units = [builder.unit(policy, builder.adjuster, field(row, 40, "420")) for _ in range(size)]
        visitor = Visitor(site, builder.adjuster)
        page = visitor.request(policy.get_absolute_url())
        yield page, visitor.file_notice(units[0], units=[unit.pk for unit in units])


def bales(site, count):
    """The bytes of the largest page, and the seconds and megabytes of the report's PDF."""
    builder = _builder()
    builder.count = 100
    rates = {"els_loan_rate": "0.95", "upland_loan_rate": "0.52"}
    row = builder.terms("Kings, CA", "els_cotton", "997", "002", price="1.80", **rates)
    unit = builder.unit(builder.farm(row), builder.adjuster, field(row, count, "1450"))
    builder.notice(unit, builder.adjuster, "12", 15 * 24)
    add_bales(unit, count, dated=builder.ago(9))
    claim = builder.submit(unit)
    visitor = Visitor(site, builder.adjuster)
    pages = [unit.get_absolute_url(), claim.get_absolute_url()]
    pages += [f"{claim.get_absolute_url()}versions/1/", f"{unit.get_absolute_url()}history/"]
    largest = max(len(visitor.request(page).content) for page in pages)
    path = site.folder / "report.json"
    path.write_text(json.dumps(claim.settlements.get().report))
    return largest, *importing.measure(site, "report", path)


def _growth(crop, lines):
    """The two sizes take turns and equal time, so that a slow second falls on both alike."""
    small = partial(settle, with_lines(crop, lines))
    large = partial(settle, with_lines(crop, 10 * lines))
    turns = [(timeit(small, number=10) / 10, timeit(large, number=1)) for _ in range(9)]
    return [median(seconds) for seconds in zip(*turns, strict=True)]


def settling(lines):
    """For the crop that grows worst: the seconds for so many lines, and for ten times as many."""
    times = [_growth(crop, lines) for crop in CROPS]
    return max(times, key=lambda pair: pair[1] / pair[0])
