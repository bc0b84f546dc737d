"""Sections 1, 6 and 7."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from ..basic.dates import Dated
from ..basic.facts import Count, Day, Flag, Name, PerAcre, Source, fact, flag
from ..basic.insurability import (
    Ending,
    Insurability,
    Moment,
    PricedQuestions,
    SpecialProvisions,
)
from ..basic.story import EventKind, Ticket
from ..basic.worksheet import SPECIAL_PROVISIONS, Cited
from ..wording import trimmed
from .dates import first_spring_attachment

LAST_SPRING_MONTH = 6


class ForageQuestions(PricedQuestions):
    stand: PerAcre | None = fact(
        "Stand when insurance began, per square foot",
        Source.ACREAGE,
        help="Live plants; from 2023, stems for forage that is 60% or more alfalfa.",
    )
    with_other_crop: Flag = flag("Grown with a crop that is not forage", Source.ACREAGE)
    for_grazing: Flag = flag("Grown to be grazed", Source.ACREAGE)


class ForageSpecialProvisions(SpecialProvisions):
    adequate_stand: PerAcre | None = fact("Adequate stand, per square foot", Source.TERMS)
    adequate_stands: list[PerAcre] = fact(
        "Adequate stand by its year, per square foot",
        Source.TERMS,
        default=[],
        help="From the first year after establishment, such as 9, 6, 4.5. The last goes on.",
    )
    oldest_stand: Count | None = fact(
        "Age limit of a stand (years after establishment)", Source.TERMS
    )
    overage_type: Name | None = fact("An older stand is insured as this type", Source.TERMS)
    fall_seeding_date: Day | None = fact(
        "Fall seeding starts", Source.TERMS, help="Its day in any year. If blank, July 1."
    )
    new_stand_attachment_date: Day | None = fact(
        "Insurance attaches to a stand in its first year", Source.TERMS
    )
    dormant_grazing_allowed: Flag = flag(
        "Cover goes on after grazing in winter dormancy", Source.TERMS
    )


class ForageInsurability(Insurability[ForageQuestions, ForageSpecialProvisions]):
    questions = ForageQuestions
    special_provisions = ForageSpecialProvisions
    insured_crop_clause = "6"
    begins_clause = "7(a)"
    final_adjustment_clause = "7(b)(3)"
    planted_label = "Seeded"
    endings = {
        Ending.LAST_CUTTING: "7(b)(2)",
        Ending.DESTROYED: "7(b)(1)",
        Ending.GRAZED: "7(b)(4)",
        Ending.ABANDONED: "7(b)(5)",
        Ending.OTHER_USE: "10(c)(1)(iv)",
    }

    @classmethod
    def as_it_counts(cls, event: EventKind, county_values: Mapping[str, Any]) -> EventKind:
        is_excused = county_values.get("dormant_grazing_allowed")
        if event is EventKind.GRAZED_DORMANT and not is_excused:
            return EventKind.GRAZED
        return event

    def _is_fall_seeded(self, seeded: date) -> bool:
        if starts := self.county.fall_seeding_date:
            return (seeded.month, seeded.day) >= (starts.month, starts.day)
        return seeded.month > LAST_SPRING_MONTH

    def _age(self) -> int | None:
        """Crop years since the year of establishment, which for fall seeding is the next one."""
        seeded = self.planting.planted
        if not seeded:
            return None
        established = seeded.year
        if self._is_fall_seeded(seeded):
            established += 1
        return self.setting.crop_year - established

    @property
    def is_overage(self) -> bool:
        age = self._age()
        oldest = self.county.oldest_stand
        return bool(age and oldest and age > oldest)

    @property
    def adequate_stand(self) -> Decimal | None:
        """The stand that the county requires at this age, or the least if the age is unknown."""
        by_year = self.county.adequate_stands
        age = self._age()
        if not by_year:
            return self.county.adequate_stand
        if age is None:
            return min(by_year)
        # The last figure goes on for every later year.
        year = min(max(age, 1), len(by_year))
        return by_year[year - 1]

    def known_value(self, name: str) -> object:
        if name == "adequate_stand":
            return self.adequate_stand
        return super().known_value(name)

    def bars(self) -> Iterator[Cited]:
        answers = self.answers
        county = self.county
        age = self._age()
        later = self.planting.edition >= 2023
        if later and answers.for_grazing:
            yield Cited("6(a)(2)", "it is grown to be grazed")
        if age is not None and age < 1:
            clause = "6(a)(3)" if later else "6(a)(2)"
            yield Cited(clause, "it is in its year of establishment")
        adequate = self.adequate_stand
        if answers.stand is not None and adequate is None:
            self.lacks("The adequate stand", Source.TERMS)
        elif answers.stand is not None and adequate and answers.stand < adequate:
            text = f"its stand of {trimmed(answers.stand)} is not adequate"
            if county.adequate_stands:
                text += f", since the county requires {trimmed(adequate)} at its age"
            yield Cited("6(b)(1)", text)
        if answers.with_other_crop:
            yield Cited("6(b)(2)", "it is grown with a crop that is not forage")
        if self.is_overage:
            yield Cited("6(b)(3)", f"at {age} years, its stand is older than the county allows")

    def is_last_cutting(self, cutting: int | None) -> bool:
        last = self.planting.county_values.get("cuttings")
        return bool(cutting and last and cutting >= int(last))

    def harvest_could_be_over(self, tickets: Sequence[Ticket]) -> bool:
        return any(not each.cutting or self.is_last_cutting(each.cutting) for each in tickets)

    def beginnings(self) -> Iterator[Moment]:
        attaches = self.planting.dates.get("attachment_date")
        seeded = self.planting.planted
        own = self.county.new_stand_attachment_date
        if own and self._age() == 1:
            attaches = Dated(own, SPECIAL_PROVISIONS, from_provisions=False)
        if not attaches:
            self.lacks("The date on which insurance attaches", Source.TERMS)
            return
        first_spring_stand = seeded and not self._is_fall_seeded(seeded) and self._age() == 1
        if first_spring_stand and attaches.from_provisions:
            attaches = first_spring_attachment(self.setting)
        yield Moment(attaches.date, "Insurance attaches", attaches.source)
