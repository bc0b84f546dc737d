"""The one way in which a list is filtered, sorted, paged and exported."""

from collections.abc import Iterator
from datetime import date, datetime, tzinfo
from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import slugify
from django_tables2.paginators import LazyPaginator

from policies.formats.spreadsheets import FORMATS, download
from policies.office.access import Request
from policies.provisions.wording import day, dollars, shown_time

PAGE_SIZE = 30
# For a column that a phone leaves out.
MINOR = {"td": {"class": "minor"}}


class Filters(django_filters.FilterSet):
    class Meta:
        form = forms.Form

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.form.fields.values():
            is_choice = isinstance(field.widget, forms.Select)
            field.widget.attrs["class"] = "form-select" if is_choice else "form-control"


class YearFilter(django_filters.NumberFilter):
    field_class = forms.IntegerField


class MoneyColumn(tables.Column):
    attrs = {"th": {"class": "number"}, "td": {"class": "number"}}

    def render(self, value: Decimal) -> str:
        return dollars(value)


class DayColumn(tables.Column):
    attrs = {"td": {"class": "text-nowrap"}}

    def render(self, value: date) -> str:
        if isinstance(value, datetime):
            return shown_time(timezone.localtime(value))
        return day(value)


class PickColumn(tables.Column):
    """A box to tick, for an action on several rows."""

    def __init__(self, accessor: str = "pk") -> None:
        super().__init__("Pick", accessor=accessor, orderable=False, exclude_from_export=True)

    def render(self, value: int, record: Any) -> str:
        box = (
            '<input type="checkbox" class="form-check-input" name="pick" value="{}" '
            'form="picked" aria-label="Pick {}">'
        )
        return format_html(box, value, record)


def list_page(
    request: Request,
    rows: QuerySet[Any],
    table_class: type[tables.Table],
    filters_class: type[Filters] | None = None,
    *,
    title: str,
    empty: str,
    template: str = "list.html",
    **context: Any,
) -> HttpResponseBase:
    filters = None
    is_filtered = False
    if filters_class:
        filters = filters_class(request.GET, rows, request=request)
        rows = filters.qs if filters.is_valid() else rows.none()
        is_filtered = any(request.GET.get(name) for name in filters.filters)
    table = _sorted_table(request, table_class, rows)
    kind = request.GET.get("export", "")
    if kind in FORMATS:
        return download(_exported(table, timezone.get_current_timezone()), slugify(title), kind)
    _paginate(table, request.GET.get("page", ""))
    context |= {"table": table, "filters": filters, "title": title, "is_filtered": is_filtered}
    return render(request, template, {**context, "empty": empty})


def _sorted_table(
    request: Request, table_class: type[tables.Table], rows: QuerySet[Any]
) -> tables.Table:
    table = table_class(rows, order_by=())  # or every column of the list's own order has an arrow
    tables.RequestConfig(request, paginate=False).configure(table)
    sorted_rows = table.data.data
    if sorted_rows.query.order_by:  # ties must keep one order from page to page
        table.data.data = sorted_rows.order_by(*sorted_rows.query.order_by, "pk")
    return table


def _paginate(table: tables.Table, page: str) -> None:
    """Turn to the page that was asked for, or to the first if there is no such page."""
    number = 1
    if page.isdecimal() and len(page) < 7:
        number = max(int(page), 1)
    paging = {"per_page": PAGE_SIZE, "paginator_class": LazyPaginator}
    try:
        table.paginate(page=number, **paging)
    except tables.config.EmptyPage:
        table.paginate(page=1, **paging)


def _exported(table: tables.Table, zone: tzinfo) -> Iterator[list[Any]]:
    columns = [each for each in table.columns.iterall() if not each.column.exclude_from_export]
    yield [str(column.header) for column in columns]
    for record in table.data.data.iterator(chunk_size=2000):
        yield [_plain_value(table, column, record, zone) for column in columns]


def _plain_value(table: tables.Table, column: Any, record: Any, zone: tzinfo) -> Any:
    """A cell for a spreadsheet, without the markup that the page gives it."""
    if own := getattr(table, f"value_{column.name}", None):
        return own(record)
    owner, name = tables.A(column.accessor).penultimate(record)
    if display := getattr(owner, f"get_{name}_display", None):
        return display()
    value = tables.A(column.accessor).resolve(record, quiet=True)
    if isinstance(value, datetime):
        return value.astimezone(zone)
    return value
