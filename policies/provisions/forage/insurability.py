"""Sections 1, 6 and 7."""

from collections.abc import Iterator, Sequence

from ..basic.facts import Count, Flag, PerAcre, Source, fact, flag
from ..basic.insurability import Ending, Insurability, Moment, Questions, SpecialProvisions
from ..basic.story import Ticket
from ..basic.worksheet import Cited
from ..wording import trimmed
from .dates import first_spring_attachment

LAST_SPRING_MONTH = 6


class ForageQuestions(Questions):
    stand: PerAcre | None = fact(
        "Stand when insurance began, per square foot",
        Source.ACREAGE,
        help="Live plants; from 2023, stems for forage that is 60% or more alfalfa.",
    )
    with_other_crop: Flag = flag("Grown with a crop that is not forage", Source.ACREAGE)
    for_grazing: Flag = flag("Grown to be grazed", Source.ACREAGE)


class ForageSpecialProvisions(SpecialProvisions):
    adequate_stand: PerAcre | None = fact("Adequate stand, per square foot", Source.TERMS)
    oldest_stand: Count | None = fact(
        "Age limit of a stand (years after establishment)", Source.TERMS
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

    def _age(self) -> int | None:
        """Crop years since the year of establishment, which for fall seeding is the next one."""
        if not (seeded := self.planting.planted):
            return None
        return self.setting.crop_year - seeded.year - (seeded.month > LAST_SPRING_MONTH)

    def bars(self) -> Iterator[Cited]:
        answers, county, age = self.answers, self.county, self._age()
        later = self.planting.edition >= 2023
        if later and answers.for_grazing:
            yield Cited("6(a)(2)", "it is grown to be grazed")
        if age is not None and age < 1:
            yield Cited("6(a)(3)" if later else "6(a)(2)", "it is in its year of establishment")
        if answers.stand is not None and county.adequate_stand is None:
            self.lacks("The adequate stand", Source.TERMS)
        elif answers.stand is not None and answers.stand < (county.adequate_stand or 0):
            yield Cited("6(b)(1)", f"its stand of {trimmed(answers.stand)} is not adequate")
        if answers.with_other_crop:
            yield Cited("6(b)(2)", "it is grown with a crop that is not forage")
        if age and county.oldest_stand and age > county.oldest_stand:
            yield Cited("6(b)(3)", f"at {age} years, its stand is older than the county allows")

    def harvest_could_be_over(self, tickets: Sequence[Ticket]) -> bool:
        last = self.planting.county_values.get("cuttings")
        return any(not each.cutting or (last and each.cutting >= int(last)) for each in tickets)

    def beginnings(self) -> Iterator[Moment]:
        attaches, seeded = self.planting.dates.get("attachment_date"), self.planting.planted
        if not attaches:
            self.lacks("The date on which insurance attaches", Source.TERMS)
            return
        first_spring_stand = seeded and seeded.month <= LAST_SPRING_MONTH and self._age() == 1
        if first_spring_stand and attaches.from_provisions:
            attaches = first_spring_attachment(self.setting)
        yield Moment(attaches.date, "Insurance attaches", attaches.source)
