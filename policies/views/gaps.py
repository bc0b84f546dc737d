"""The county terms that open units need, and that nobody has entered."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Count
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode

from policies.book.coverage import missing_terms
from policies.formats.spreadsheets import FORMATS, download
from policies.models import AcreageLine, County, CropType, Practice, Role
from policies.office.access import Request, allow
from policies.terms import county_terms


class Use(NamedTuple):
    """Terms that open units need, and how many units need them."""

    county_id: int
    crop: str
    year: int
    plan: str
    type_id: int
    practice_id: int
    units: int


def _uses() -> list[Use]:
    keys = ("county", "crop", "crop_year", "plan")
    rows = (
        AcreageLine.objects.filter(unit__finally_adjusted_on=None)
        .values_list(*(f"unit__policy__{key}" for key in keys), "type", "practice")
        .annotate(Count("unit", distinct=True))
        .order_by("-unit__policy__crop_year", "unit__policy__crop", "unit__policy__county")
    )
    return [Use(*row) for row in rows]


def _gaps(uses: list[Use], counties: dict[int, County]) -> Iterator[dict[str, Any]]:
    types = CropType.objects.in_bulk()
    practices = Practice.objects.in_bulk()
    book = county_terms.TermsBook((counties[use.county_id], use.crop, use.year) for use in uses)
    for use in uses:
        county = counties[use.county_id]
        resolved = book.terms(
            (county, use.crop, use.year), use.plan, types[use.type_id], practices[use.practice_id]
        )
        if lacking := missing_terms(resolved):
            yield {
                "county": county,
                "terms": resolved,
                "lacking": lacking,
                "units": use.units,
                "url": _where_to_enter(use, county, resolved),
            }


def _where_to_enter(use: Use, county: County, resolved: county_terms.ResolvedTerms) -> str:
    if resolved.rows:
        return reverse("terms-edit", args=[resolved.rows[-1].pk])
    query: dict[str, str | int] = {
        "crop_year": use.year,
        "county": str(county),
        "type": use.type_id,
        "practice": use.practice_id,
    }
    return f"{reverse('terms-new', args=[use.crop])}?{urlencode(query)}"


@allow(Role.ADMINISTRATOR)
def missing(request: Request) -> HttpResponseBase:
    uses = _uses()
    counties = County.objects.in_bulk({use.county_id for use in uses})
    gaps = list(_gaps(uses, counties))
    kind = request.GET.get("export", "")
    if kind in FORMATS:
        return download(_gap_rows(gaps), "missing-terms", kind)
    to_check = [county for county in counties.values() if county.is_split]
    return render(request, "policies/missing.html", {"gaps": gaps, "split_counties": to_check})


def _gap_rows(gaps: list[dict[str, Any]]) -> Iterator[list[Any]]:
    yield ["County", "Crop", "Crop year", "Type and practice", "Units", "Missing"]
    for gap in gaps:
        terms = gap["terms"]
        where = [gap["county"], terms.crop.name, terms.setting.crop_year, terms.name]
        yield [*where, gap["units"], "; ".join(gap["lacking"])]
