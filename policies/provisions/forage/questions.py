"""What a forage claim must know: the stand (6(b)), its cuttings (2(b)) and any grazing (9(d))."""

from collections.abc import Iterator
from dataclasses import replace

from ..basic.appraising import later_tickets
from ..basic.field import Field
from ..basic.questions.about_fields import END, happened, whole_field_left_out
from ..basic.questions.inquiry import Inquiry
from ..basic.questions.unknowns import Errand, Home, Keep, Need, Option, Trial, Typed, Unknown
from ..basic.season import planned
from ..basic.story import EventKind
from ..wording import day, trimmed
from .duties import GRAZING


class ForageInquiry(Inquiry):
    planting_date_decides = (
        "A stand is not insured in its year of establishment, or past the county's age limit."
    )

    def acreage_unknowns(self, field: Field) -> Iterator[Unknown]:
        insurability = field.insurability
        adequate = insurability.county.adequate_stand
        is_blank = field.is_insured and adequate and insurability.answers.stand is None
        if is_blank and (bar := insurability.bar_if(stand="0")):
            keep = Keep(Home.ACREAGE, "stand")
            yield Unknown(
                "stand",
                f"What stand had {field.name} when insurance began? The county requires "
                f"{trimmed(adequate)} to the square foot.",
                bar.clause,
                f"the stand of {field.name} was adequate",
                field,
                options=(Option("number", "Per square foot", keep, typed=Typed.NUMBER),),
                trials=(whole_field_left_out(self.file, field, bar),),
            )

    def crop_unknowns(self) -> Iterator[Unknown]:
        for field in self.file.insured:
            if not field.story.ending and not self.file.has_floor(field):
                yield from self._more_cuttings(field)
        yield from self._grazing()

    def _more_cuttings(self, field: Field) -> Iterator[Unknown]:
        """A record with no cutting is of them all, unless its date says that it is of one day."""
        story, end = field.story, field.standing.ends
        looks = [look for look in story.looks if look.kind == "appraised"]
        of_all = [look for look in looks if not look.cutting]
        if not (story.tickets or looks) or any(not later_tickets(field, look) for look in of_all):
            return
        is_over = end and self.file.today > end.date
        unnumbered = [ticket for ticket in story.tickets if not ticket.cutting]
        is_being_cut = story.first(EventKind.CUT) and not is_over
        if any(not ticket.dated or is_over for ticket in unnumbered) and not is_being_cut:
            return
        # Where the county counts the cuttings, the worksheet asks for each one.
        is_counted = "cuttings" in field.insurability.planting.county_values
        if is_counted and not (unnumbered or of_all):
            return
        days = [ticket.dated for ticket in story.tickets] + [look.on for look in looks]
        yield Unknown(
            END,
            f"Is cutting over for the year on {field.name}? Every cutting counts.",
            "2(b) and 7(b)(2)",
            f"no more will be cut from {field.name}",
            field,
            options=(happened(EventKind.HARVESTED, "Yes: the last cutting was removed on"),),
            errands=(Errand.DEFER, Errand.PRODUCTION),
            suggested_day=max(filter(None, days), default=None),
            need=Need.IF_ANYTHING_IS_DUE,
        )

    def _grazing(self) -> Iterator[Unknown]:
        file = self.file
        start = planned(file.plans, "grazing_start")
        is_told = any(field.story.first(EventKind.GRAZED) for field in file.fields)
        if not start or is_told or GRAZING.name not in file.breached:
            return
        grazed = [
            replace(
                happened(EventKind.GRAZED, f"Field {field.id}, from"), value=field.key, field=field
            )
            for field in file.insured
        ]
        spared = Trial(lines={field.id: {"breach": None} for field in file.fields})
        yield Unknown(
            "grazed",
            f"Grazing was to start on {day(start)}, with no timely notice, but no field is on file "
            "as grazed. Which was? Record any others under what happened.",
            GRAZING.clause,
            "the whole unit was grazed, so that it counts at its guarantee",
            file.key,
            options=(*grazed, Option("none", "None", Keep(Home.PLAN, "grazing_start"), spared)),
            suggested_day=start if start <= file.today else None,
        )
