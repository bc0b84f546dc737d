"""A settlement: in memory, submitted, approved, and as a PDF."""

from statistics import median
from timeit import repeat

from claims.models import Approval, Claim, Settlement
from policies.provisions import settle
from policies.web.documents import render_pdf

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


def submitting_and_approving(site, count):
    """The 95th percentile of each, and the median time of the PDF that an approval sets."""
    claims = Claim.objects.filter(state=Claim.State.OPEN, crop="canola").order_by("pk")[:count]
    submitting, approving = [], []
    for claim in claims:
        adjuster = Visitor(site, claim.adjuster)
        supervisor = Visitor(site, claim.adjuster.supervisor)
        page = claim.get_absolute_url()
        submitting.append(adjuster.send_form(f"{page}submit/").seconds)
        approving.append(supervisor.approve(page).seconds)
        adjuster.hang_up()
        supervisor.hang_up()
    report = Approval.objects.get(settlement__claim=claim).report
    setting = median(repeat(lambda: render_pdf(report), number=1, repeat=50))
    return p95(submitting[10:]), p95(approving[10:]), setting
