"""The book as one flat sheet: its columns, and its records as rows."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from django.db import models

from policies.formats.facts import facts_of
from policies.formats.parsing import read_code
from policies.models import (
    AcreageLine,
    Agent,
    Policy,
    Policyholder,
    Unit,
)
from policies.provisions import CROPS
from policies.provisions.basic.facts import LINE_SOURCES, POLICY_SOURCES
from policies.provisions.basic.numbers import plain

from .columns import Column, Dimension, column_of, fact_columns, written_facts
from .lookups import CROP_YEAR, read_crop, read_plan, read_state


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


# Each record's attributes, with the column that fills each.
HOLDER = {"name": "policyholder"} | _same(
    "address", "phone", "email", "wants_reminders", "tax_last_four"
)
POLICY = _same(
    "plan",
    "catastrophic",
    "coverage_level",
    "price_percent",
    "application_accepted_on",
    "premium_owed",
    "assignee",
)
UNIT = _same("structure", "divided_by", "acreage_reported_on", "landlord")
LINE = _same(
    "acres", "share", "planted_on", "approved_yield", "prevented", "planting_was_prevented"
)
ELECTIONS = {key: facts_of(crop.case, *POLICY_SOURCES) for key, crop in CROPS.items()}
ANSWERS = {
    key: facts_of(crop.line, *LINE_SOURCES) | facts_of(crop.insurability.questions, *LINE_SOURCES)
    for key, crop in CROPS.items()
}
ELECTION_COLUMNS = {name for facts in ELECTIONS.values() for name in facts}
ANSWER_COLUMNS = {name for facts in ANSWERS.values() for name in facts}
ABOUT_A_LINE = {"farm", "tract", "field", "type", "practice", *LINE} | ANSWER_COLUMNS


@cache
def book_columns() -> Sequence[Column]:
    holder = ("insured", "insured name", "producer", "grower")
    return [
        column_of(Policyholder, "name", *holder, name="policyholder", required=True),
        *(column_of(Policyholder, name) for name in ("address", "phone", "email")),
        column_of(Policyholder, "wants_reminders"),
        column_of(Policyholder, "tax_last_four", read=lambda text, _: read_code(text, 4)),
        Column("agent", column_of(Agent, "name").read, ("agency",)),
        column_of(Policy, "number", "policy", "policy no", name="policy_number", required=True),
        CROP_YEAR,
        Column("state", read_state, ("st",), required=True),
        Column("county", also=("county name",), required=True),
        Column("crop", read_crop, ("commodity",), required=True),
        Column("plan", read_plan, ("insurance plan",)),
        column_of(Policy, "catastrophic", "cat"),
        column_of(Policy, "coverage_level", "coverage", "level"),
        *(column_of(Policy, name) for name in list(POLICY)[3:]),
        column_of(Unit, "number", "unit", "unit no", name="unit_number"),
        column_of(Unit, "structure", "unit structure"),
        *(column_of(Unit, name) for name in list(UNIT)[1:]),
        *(column_of(AcreageLine, name, f"{name} number") for name in ("farm", "tract", "field")),
        Column("type", also=("crop type",)),
        Column("practice"),
        column_of(AcreageLine, "acres", dimension=Dimension.AREA),
        column_of(AcreageLine, "share"),
        column_of(AcreageLine, "planted_on", "planted", "planting date", "date planted"),
        column_of(AcreageLine, "approved_yield", "aph", "aph yield", dimension=Dimension.YIELD),
        *(column_of(AcreageLine, name) for name in list(LINE)[4:]),
        *fact_columns([*ELECTIONS.values(), *ANSWERS.values()]),
        column_of(AcreageLine, "unreported"),
    ]


def row_of(policy: Policy, unit: Unit | None, line: AcreageLine | None) -> list[Any]:
    values = {
        **{column: getattr(policy.policyholder, name) for name, column in HOLDER.items()},
        **{name: getattr(policy, name) for name in (*POLICY, "agent", "crop", "crop_year")},
        "policy_number": policy.number,
        "state": policy.county.state,
        "county": policy.county.name,
        **written_facts(ELECTIONS[policy.crop], policy.elections),
    }
    if unit:
        values |= {"unit_number": unit.number, **{name: getattr(unit, name) for name in UNIT}}
    if line:
        names = (*LINE, "farm", "tract", "field", "type", "practice", "unreported")
        values |= {name: getattr(line, name) for name in names}
        values |= written_facts(ANSWERS[policy.crop], line.answers)
    return [plain(values.get(column.name)) for column in book_columns()]


def all_rows() -> Iterator[Sequence[Any]]:
    lines = AcreageLine.objects.select_related("type", "practice").order_by("pk")
    policies = (
        Policy.objects.select_related("policyholder", "county", "agent")
        .prefetch_related(
            models.Prefetch("units", Unit.objects.order_by("number")),
            models.Prefetch("units__lines", lines),
        )
        .order_by("number", "crop_year", "crop", "county__state", "county__name")
    )
    for policy in policies.iterator(chunk_size=1000):
        # A policy with no unit has a row of its own, and so has a unit with no acreage.
        units = policy.units.all()
        if not units:
            yield row_of(policy, None, None)
        for unit in units:
            if not unit.lines.all():
                yield row_of(policy, unit, None)
            for line in unit.lines.all():
                yield row_of(policy, unit, line)
