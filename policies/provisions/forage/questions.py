"""What a forage claim must know: the stand (6(b)), its cuttings (2(b)) and any grazing (9(d))."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from ..basic.appraising import later_tickets
from ..basic.causes import Peril
from ..basic.field import Field
from ..basic.questions.about_fields import END
from ..basic.questions.inquiry import Inquiry
from ..basic.questions.options import cause_key, happened, on_whole_field, whole_field_left_out
from ..basic.questions.unknowns import Errand, Home, Keep, Need, Option, Trial, Typed, Unknown
from ..basic.season import planned
from ..basic.story import EventKind
from ..basic.worksheet import SPECIAL_PROVISIONS
from ..wording import day, trimmed
from .cuttings import dates_of
from .duties import GRAZING
from .insurability import ForageInsurability

# Flood, tornado, storm surge and hurricane.
REACHING_A_STACK = ("51", "64", "67", "92")


def _removals(fields: list[Field]) -> list[date]:
    """The days on which cuttings left these fields."""
    cuttings = [dates for field in fields for dates in dates_of(field.story).values()]
    return [dates["removed_on"] for dates in cuttings if "removed_on" in dates]


class ForageInquiry(Inquiry):
    planting_date_decides = (
        "A stand is not insured in its year of establishment, or past the county's age limit."
    )

    def acreage_unknowns(self, field: Field) -> Iterator[Unknown]:
        insurability = field.insurability
        assert isinstance(insurability, ForageInsurability)
        yield from self._overage(field, insurability)
        adequate = insurability.adequate_stand
        is_blank = field.is_insured and insurability.answers.stand is None
        if not is_blank or not adequate:
            return
        if bar := insurability.bar_if(stand="0"):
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

    def _overage(self, field: Field, insurability: ForageInsurability) -> Iterator[Unknown]:
        other = insurability.county.overage_type
        if other and insurability.is_overage:
            yield Unknown(
                "overage",
                f"Field {field.id} is too old for the type that was reported. The county insures "
                f"such a stand as {other}, if it is adequate for that type. If it is, record that "
                "type as what was determined.",
                f"6(b)(3) and {SPECIAL_PROVISIONS}",
                f"{field.name} is not insured",
                field,
                options=(Option("no", "It does not qualify as that type either"),),
                errands=(Errand.MISREPORT,),
                trials=(on_whole_field(self.file, field, uninsurable=None),),
            )

    def _dormancy(self, field: Field) -> Iterator[Unknown]:
        grazed = field.story.ending
        is_allowed = field.insurability.county.dormant_grazing_allowed
        if is_allowed and grazed and grazed.kind is EventKind.GRAZED:
            dormant = EventKind.GRAZED_DORMANT.value
            keep = Keep(Home.EVENT_KIND, value=dormant, records=(grazed.record,))
            yield Unknown(
                "dormant",
                f"{self.file.on_file(grazed, field)}. Was the stand in winter dormancy, with the "
                "livestock off before it came out?",
                SPECIAL_PROVISIONS,
                f"grazing ended the insurance on {field.name}",
                field,
                options=(Option("yes", "Yes: cover went on", keep), Option("no", "No")),
                basis=grazed.on,
                need=Need.ALWAYS,
                stake="If not, its insurance ended that day, and notice was owed.",
            )

    def _after_removal(self) -> Iterator[Unknown]:
        """A fire or a flood can take hay from the stack as well as the stand."""
        file = self.file
        if any(lot["kind"] == "uninsured" for lot in file.case["production"]):
            return
        for damage in file.damages:
            removals = _removals(damage.met(file.insured))
            reaches_a_stack = damage.peril is Peril.FIRE or damage.code in REACHING_A_STACK
            if reaches_a_stack and damage.began and any(when < damage.began for when in removals):
                yield Unknown(
                    "after_removal",
                    f"The {damage.name.lower()} came after a cutting had been removed. Did it "
                    "destroy any of that forage? Its insurance had ended, so those tons count.",
                    "7(b)(2) and 8(b)",
                    "all that was removed from the field is on file",
                    cause_key(damage),
                    options=(Option("counted", "None, or those tons are in the records"),),
                    errands=(Errand.PRODUCTION,),
                    need=Need.IF_ANYTHING_IS_DUE,
                )

    def crop_unknowns(self) -> Iterator[Unknown]:
        yield from self._after_removal()
        for field in self.file.insured:
            yield from self._dormancy(field)
            if not field.story.ending and not self.file.has_floor(field):
                yield from self._more_cuttings(field)
        yield from self._grazing()

    def _more_cuttings(self, field: Field) -> Iterator[Unknown]:
        """Ask whether cutting is over for the year, unless the records show that it is.

        A record with no cutting stands for them all, unless its date shows that it is of one day.
        """
        story = field.story
        end = field.standing.ends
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
        suggested_day = start if start <= file.today else None
        spared = Trial(lines={field.id: {"breach": None} for field in file.fields})
        yield Unknown(
            "grazed",
            f"Grazing was to start on {day(start)}, with no timely notice, but no field is on file "
            "as grazed. Which was? Record any others under what happened.",
            GRAZING.clause,
            "the whole unit was grazed, so that it counts at its guarantee",
            file.key,
            options=(*grazed, Option("none", "None", Keep(Home.PLAN, "grazing_start"), spared)),
            suggested_day=suggested_day,
        )
