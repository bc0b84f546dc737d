"""A settlement: in memory, submitted, approved, and as a PDF."""

from functools import partial
from statistics import median
from timeit import repeat, timeit

from claims.models import Approval, Claim, Settlement
from policies.provisions import settle
from policies.web.documents import render_pdf

from .report import p95
from .visitor import Visitor


def settling():
    case = Settlement.objects.earliest("pk").case
    return median(repeat(lambda: settle(case), number=1, repeat=2000))


def pdf(site):
    """Of different claims in review, because Typst remembers what it has just set."""
    times = []
    for claim in Claim.objects.filter(state=Claim.State.SUBMITTED).order_by("pk")[:120]:
        visitor = Visitor(site, claim.adjuster)
        times.append(visitor.request(f"{claim.get_absolute_url()}versions/1/report.pdf").seconds)
        visitor.hang_up()
    return p95(times[20:])


def submitting_and_approving(site, count):
    """The 95th percentile of each, and the median time of the PDF that an approval sets."""
    being_worked = Claim.objects.filter(state=Claim.State.OPEN, crop="canola")
    claims = list(being_worked.order_by("pk")[:count])
    submitting = []
    approving = []
    for claim in claims:
        adjuster = Visitor(site, claim.adjuster)
        supervisor = Visitor(site, claim.adjuster.supervisor)
        page = claim.get_absolute_url()
        submitting.append(adjuster.send_form(f"{page}submit/").seconds)
        approving.append(supervisor.approve(page).seconds)
        adjuster.hang_up()
        supervisor.hang_up()
    reports = Approval.objects.filter(settlement__claim__in=claims).values_list("report", flat=True)
    setting = median(timeit(partial(render_pdf, report), number=1) for report in reports)
    return p95(submitting[10:]), p95(approving[10:]), setting
