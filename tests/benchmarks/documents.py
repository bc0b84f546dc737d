"""A settlement in memory, and as a PDF."""

from statistics import median
from timeit import repeat

from claims.models import Claim, Settlement
from policies.provisions import settle

from .report import p95
from .visitor import Visitor


def settling():
    case = Settlement.objects.earliest("pk").case
    return median(repeat(lambda: settle(case), number=1, repeat=2000))


def pdf(site):
    """Of claims in review, whose reports are set afresh on each request."""
    claim = Claim.objects.filter(state=Claim.State.SUBMITTED).earliest("pk")
    visitor = Visitor(site, claim.adjuster)
    url = f"{claim.get_absolute_url()}versions/1/report.pdf"
    return p95([visitor.request(url).seconds for _ in range(120)][20:])
