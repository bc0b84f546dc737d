"""A policyholder's account, and the exports for the end of a year."""

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from claims.accounts import statements, year_end
from claims.accounts.entries import Account, load_accounts
from claims.visibility import claims_of
from policies.formats.spreadsheets import FORMATS, download
from policies.models import Policyholder, Role, Unit
from policies.office.access import Request, allow, may_read
from policies.web import documents

YEARS_OFFERED = 6


def find_account(request: Request, pk: int) -> Account:
    """All of it is open to a supervisor of any of its units, since one claim can pay another."""
    holder = get_object_or_404(Policyholder, pk=pk)
    units = Unit.objects.filter(policy__policyholder=holder).select_related("adjuster")
    if units and not any(may_read(request.user, unit) for unit in units):
        raise PermissionDenied("This policyholder's units are another team's.")
    return load_accounts([pk])[pk]


@allow(Role.SUPERVISOR)
def statement(request: Request, pk: int, as_pdf: bool = False) -> HttpResponse:
    account = find_account(request, pk)
    today = timezone.localdate()
    if as_pdf:
        pdf = documents.render_pdf(statements.statement(account, request.office, today))
        return documents.pdf_response(pdf, f"statement {pk} {today}")
    context = {
        "holder": account.holder,
        "blocks": list(filter(None, statements.summary(account, today))),
        "entries": list(statements.lines(account)),
    }
    return render(request, "claims/statement.html", context)


@allow(Role.SUPERVISOR)
def year_end_exports(request: Request) -> HttpResponseBase:
    this_year = timezone.localdate().year
    which = request.GET.get("of", "")
    year = request.GET.get("year", "")
    kind = request.GET.get("export", "")
    if which in year_end.EXPORTS and kind in FORMATS and year.isdecimal() and len(year) == 4:
        own = claims_of(request.user).values("unit__policy__policyholder")
        rows = year_end.EXPORTS[which](Policyholder.objects.filter(pk__in=own), max(int(year), 1))
        return download(rows, f"{which}-{year}", kind)
    years = range(this_year + 1, this_year - YEARS_OFFERED, -1)
    context = {"years": years, "this_year": this_year, "title": "Year end"}
    return render(request, "claims/year_end.html", context)
