"""Section 11, which adds only samples to the Basic Provisions' duties."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from ..basic.deadlines import Duties
from ..basic.duties import CLAIM, Deadline, NoticeKind
from ..basic.errors import validated
from ..basic.field import Field
from ..basic.insurability import declared_values
from ..basic.worksheet import Cited
from ..wording import day
from . import statement
from .case import CanolaTerms, Disposal, Grader, Grading, Level
from .quality import meets_the_conditions


class CanolaDuties(Duties):
    notices = {
        **Duties.notices,
        NoticeKind.PREVENTED: ("prevented_decided",),
        NoticeKind.REVENUE: (),
        NoticeKind.REPLANT: (),
    }
    end_of_insurance_clause = "8"
    samples = Cited("11 and BP 14(c)", "Leave samples ten feet wide and the length of the rows")

    @classmethod
    def county_events(cls, terms: Sequence[Mapping[str, Any]]) -> dict[str, object]:
        """Rapeseed's harvest price is its projected price, so there is no release to wait for."""
        is_fixed = bool(terms) and all(each.get("rapeseed") for each in terms)
        return {**super().county_events(terms), "price_is_fixed": is_fixed}

    def crop_deadlines(self) -> Iterator[Deadline]:
        yield from self.prevented_notice(has_late_period=self.case.late_planting_days != 0)

    @classmethod
    def claim_events(cls, fields: Sequence[Field]) -> dict[str, object]:
        """What the county's quality statement gives more time for."""
        by_name: dict[str, list[Any]] = {}
        for field in fields:
            for name, value in _of_damaged_seed(field):
                by_name.setdefault(name, []).append(value)
        return {name: max(values) for name, values in by_name.items()}

    def moved_claim(self, plain: Deadline) -> Deadline:
        return max([plain, *self._by_the_statement(plain)], key=lambda each: each.due)

    def _by_the_statement(self, plain: Deadline) -> Iterator[Deadline]:
        events = self.events
        duty = replace(CLAIM, clause="Special Provisions, quality")
        last = events.last_day_to_sell
        days = events.further_days
        if not last or days is None:
            return
        sold = events.damaged_seed_sold
        if events.damaged_seed_unsold or (sold and sold > last):
            moved = self.days_after(duty, days, "the last day to sell damaged seed", last)
            if events.damaged_seed_unsold:
                sooner = f" If all of it is sold by then, the claim is due on {day(last)}."
                moved = replace(moved, text=moved.text + sooner)
            yield moved
        elif sold and sold > plain.due.date():
            text = "The last day to sell damaged seed, for whose sale the claim was put off."
            yield self.deadline(duty, self.clock.instant(last), text)
        if disposed := events.harmful_seed_disposed:
            yield self.days_after(duty, days, "the harmful seed was disposed of", disposed)
        if harvested := events.harvested_late:
            yield self.days_after(duty, 60, "a harvest in time that we extended", harvested)


def _of_damaged_seed(field: Field) -> Iterator[tuple[str, object]]:
    """The events, by name, that a field's graded tickets add to a deadline case."""
    values = field.insurability.planting.county_values
    end = field.insurability.county_date("end_of_insurance_date")
    graded = [each.facts["grading"] for each in field.story.tickets if "grading" in each.facts]
    if not (graded and end and "off_chart_discount" in values):
        return
    terms = validated(CanolaTerms, declared_values(CanolaTerms, values))
    if terms.days_to_sell is None or terms.further_days is None:
        return
    for facts in graded:
        fate = list(_fate_of(terms, validated(Grading, facts)))
        if fate:
            yield "last_day_to_sell", end + timedelta(days=terms.days_to_sell)
            yield "further_days", terms.further_days
            yield from fate


def _fate_of(terms: CanolaTerms, grading: Grading) -> Iterator[tuple[str, date | bool]]:
    """What became of one lot, as events, if the quality statement gives more time for it."""
    substances = statement.harmful_substances(terms, grading)
    is_harmful = grading.approved_laboratory and (substances or grading.other_substance)
    is_graded = grading.grader not in (None, Grader.OTHER)
    is_off_chart = is_graded and statement.is_beyond_the_charts(terms, grading)
    if not (meets_the_conditions(grading) and (is_harmful or is_off_chart)):
        return
    if grading.harvested_late_on:
        yield "harvested_late", grading.harvested_late_on
    if grading.disposal is Disposal.UNSOLD:
        yield "damaged_seed_unsold", True
    elif grading.disposed_on:
        is_other_over = grading.other_substance is Level.OVER_THE_MOST
        if is_other_over or statement.is_over_the_most(terms, grading, substances):
            yield "harmful_seed_disposed", grading.disposed_on
        else:
            yield "damaged_seed_sold", grading.disposed_on
