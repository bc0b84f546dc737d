"""What an ELS cotton claim must know of a skip-row pattern (1 and 6(a)) and its stalks (9(a))."""

from collections.abc import Iterator
from datetime import timedelta

from ..basic.field import Field
from ..basic.questions.inquiry import Inquiry
from ..basic.questions.not_handled import Sign
from ..basic.questions.unknowns import Home, Keep, Need, Option, Typed, Unknown, on_line
from .duties import stalks_clause

STALKS_STAY_FOR = timedelta(days=15)


class CottonInquiry(Inquiry):
    has_late_planting = True

    def acreage_unknowns(self, field: Field) -> Iterator[Unknown]:
        answers = field.insurability.planting.answers
        is_barred = answers.keys() & {"skips_planted", "pattern_not_fsa"}
        is_skip_row = "part_in_rows" in answers and not field.insurability.setting.irrigated
        if field.is_insured and is_skip_row and not is_barred and "skip_row_factor" not in answers:
            keep = Keep(Home.ACREAGE, "skip_row_factor")
            yield Unknown(
                "skip_row_factor",
                f"Field {field.id} is in a skip-row pattern. What is its yield factor?",
                "1",
                f"{field.name} has no skip-row factor",
                field,
                options=(
                    Option("number", "The factor is", keep, typed=Typed.NUMBER),
                    Option("none", "It has none"),
                ),
                need=Need.ALWAYS,
                stake="Its guarantee is multiplied by it.",
            )

    def signs_of_rules_left_out(self) -> Iterator[Sign]:
        if "cottonseed_endorsement" in self.file.case:
            text = "The policy has the cottonseed endorsement, which pays for seed as well as lint."
            yield Sign("cottonseed", "Cottonseed endorsement", text)

    def crop_unknowns(self) -> Iterator[Unknown]:
        for field in self.file.insured:
            harvest = field.story.harvest_finished
            cleared = field.story.afterwards[:1]
            is_soon = harvest and cleared and cleared[0].on <= harvest.on + STALKS_STAY_FOR
            if is_soon and "stalks_destroyed" not in field.findings:
                keep = Keep(Home.FINDING, "stalks_destroyed", True)
                too_soon = on_line(field, stalks_destroyed=True)
                yield Unknown(
                    "stalks",
                    f"{self.file.on_file(cleared[0], field)}, within 15 days of its harvest. Were "
                    "the stalks destroyed before we had inspected them?",
                    stalks_clause(field.insurability.planting.edition),
                    f"the stalks on {field.name} were left for long enough",
                    field,
                    options=(Option("yes", "Yes", keep, too_soon), Option("no", "No")),
                )
