"""What a sweet corn claim must know: the stage (3(f)), and what a sale is worth (1 and 16)."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from ..basic.field import Field
from ..basic.questions.inquiry import Inquiry
from ..basic.questions.unknowns import Errand, Trial, Unknown, Who, finding
from .case import Stage
from .settlement import stage_is_missing

# Ears take longer than this to fill, so a crop damaged this near to harvest had tasseled.
SURELY_TASSELED = timedelta(days=18)


class SweetCornInquiry(Inquiry):
    planting_date_decides = "Sweet corn planted outside its planting period is not insured."

    def crop_unknowns(self) -> Iterator[Unknown]:
        for field in self.file.insured:
            if "stage" not in field.findings:
                yield from self._stage(field)
        yield from self._county_values()

    def _stage(self, field: Field) -> Iterator[Unknown]:
        story = field.story
        sheet = self.file.sheet
        is_needed = sheet is not None and stage_is_missing(field.id) in sheet.open_questions
        may_matter = (story.tickets or story.looks) and not self._had_tasseled(field)
        if not is_needed and not may_matter:
            return
        suggested = Stage.FINAL.value if story.own_tickets else ""
        restates = stage_is_missing(field.id) if is_needed else ""
        yield Unknown(
            "stage",
            f"What stage had {field.name} reached when it was damaged? It stays in stage 1 if "
            "most growers would have given it up then.",
            "3(e) and (f)",
            f"{field.name} had tasseled when it was damaged",
            field,
            options=tuple(finding(field, "stage", stage) for stage in Stage),
            suggested=suggested,
            restates=restates,
        )

    def _had_tasseled(self, field: Field) -> bool:
        """Whether it was never damaged, or was harvested so soon after that it had tasseled."""
        story = field.story
        days = [each.began or each.discovered for each in self.file.damages_to(field)]
        harvests = [ticket.dated or ticket.entered for ticket in story.own_tickets]
        if story.own_harvest:
            harvests.append(story.own_harvest.on)
        if not days:
            return bool(self.file.damages)
        return bool(harvests) and all(
            when and min(harvests) - when <= SURELY_TASSELED for when in days
        )

    def _county_values(self) -> Iterator[Unknown]:
        """Ask for the county's missing values that a sale is valued by.

        Each is tried at a figure as high as any sale's price, to find whether it can matter.
        """
        file = self.file
        sold = [lot for lot in file.case["production"] if lot["kind"] == "sold"]
        highest = max((str(lot.get("gross_price", 0)) for lot in sold), key=Decimal, default=None)
        names = {"allowable_cost": ("allowable cost", "1")}
        if file.case.get("minimum_value_option"):
            names["option_amount"] = ("Minimum Value Option amount", "16(b)(1)")
        for place, (type_name, terms) in enumerate(file.case["types"].items()):
            for name, (label, clause) in names.items():
                if highest and name not in terms:
                    yield Unknown(
                        name,
                        f"What is the county's {label} for {type_name}? It is 0 only if the "
                        "county's terms say so.",
                        clause,
                        f"the {label} is $0.00",
                        f"type{place}",
                        errands=(Errand.POLICY,),
                        trials=(Trial(types={type_name: {name: highest}}),),
                        who=Who.ADMINISTRATOR,
                    )
