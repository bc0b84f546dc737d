"""The supervisor's list of every reasoned adjustment."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http.response import HttpResponseBase

from appraisals.models import Adjustment
from policies.models import Role
from policies.models.columns import crop_choices
from policies.office.access import Request, allow, worked_by_team
from policies.provisions.wording import clause
from policies.web.lists import MINOR, DayColumn, YearFilter, list_page

from .lists import OfUnits


class AdjustmentFilters(OfUnits):
    kind = django_filters.ChoiceFilter(choices=Adjustment.Kind.choices, empty_label="Any")
    clause = django_filters.CharFilter(lookup_expr="icontains", label="Clause")
    crop = django_filters.ChoiceFilter(
        "unit__policy__crop", choices=crop_choices, label="Crop", empty_label="Any"
    )
    crop_year = YearFilter("unit__policy__crop_year", label="Crop year")
    struck = django_filters.ChoiceFilter(
        choices=[("no", "Standing"), ("yes", "Struck out")],
        label="State",
        empty_label="Any",
        method="is_struck",
    )

    def is_struck(self, rows: QuerySet[Any], name: str, answer: str) -> QuerySet[Any]:
        return rows.filter(struck_at__isnull=answer == "no")


class AdjustmentTable(tables.Table):
    insured = tables.Column(
        "Insured",
        accessor="unit__policy__policyholder__name",
        linkify=lambda record: record.get_absolute_url(),
    )
    policy = tables.Column("Policy", accessor="unit__policy__number", attrs=MINOR)
    unit = tables.Column("Unit", accessor="unit__number", attrs=MINOR)
    what = tables.Column("Adjustment", accessor="kind")
    claim_kind = tables.Column("Claim", default="Every claim")
    clause = tables.Column()
    reason = tables.Column(orderable=False)
    entered_by = tables.Column("By", order_by="entered_by__name")
    entered_at = DayColumn("Made", attrs=MINOR)

    def render_what(self, record: Adjustment) -> str:
        if record.struck_at:
            return f"{record} (struck out)"
        return str(record)

    def value_what(self, record: Adjustment) -> str:
        return self.render_what(record)

    def render_clause(self, value: str) -> str:
        return clause(value)


@allow(Role.SUPERVISOR)
def adjustments(request: Request) -> HttpResponseBase:
    seen = worked_by_team(request.user, "unit__adjuster") | Q(unit__open_to_all_supervisors=True)
    rows = Adjustment.objects.filter(seen).select_related(
        "unit__policy__policyholder", "line", "part__line", "entered_by"
    )
    return list_page(
        request,
        rows.order_by("-pk"),
        AdjustmentTable,
        AdjustmentFilters,
        title="Reasoned adjustments",
        empty="None yet. An adjuster makes one where the policy has a rule that Windrow lacks.",
    )
