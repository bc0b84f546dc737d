"""What an ELS cotton claim must know of a skip-row pattern (sections 1 and 6(a))."""

from collections.abc import Iterator

from ..basic.field import Field
from ..basic.questions.inquiry import Inquiry
from ..basic.questions.unknowns import Home, Keep, Need, Option, Typed, Unknown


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
