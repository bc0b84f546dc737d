"""What a canola claim must know of a spring type that was sown in the fall (7(e))."""

from collections.abc import Iterator

from ..basic.field import Field
from ..basic.questions.inquiry import Inquiry
from ..basic.questions.options import on_whole_field, whole_field_left_out
from ..basic.questions.unknowns import Home, Keep, Option, Trial, Typed, Unknown
from ..basic.worksheet import Cited
from .insurability import CanolaInsurability, Stand

NOT_ADEQUATE = Cited("7(e)", "its stand in the spring was not adequate")


class CanolaInquiry(Inquiry):
    has_late_planting = True

    def acreage_unknowns(self, field: Field) -> Iterator[Unknown]:
        insurability = field.insurability
        assert isinstance(insurability, CanolaInsurability)
        yield from self._unfinished(field)
        if not insurability.is_fall_acreage_of_a_spring_type():
            return
        answers = insurability.answers
        left_out = whole_field_left_out(self.file, field, NOT_ADEQUATE)
        if not answers.coverage_requested_on:
            yield self._request(field)
        elif field.is_insured and answers.spring_stand is None:
            yield self._stand(field, left_out)
        elif answers.spring_stand is Stand.INADEQUATE and not answers.stand_inspected_on:
            keep = Keep(Home.ACREAGE, "stand_inspected_on")
            yield Unknown(
                "stand_inspected_on",
                f"When was the stand of {field.name} found not to be adequate?",
                "7(e)",
                f"{field.name} was inspected too late to lose its insurance",
                field,
                options=(Option("day", "On", keep, typed=Typed.DAY),),
                trials=(left_out,),
            )

    def _unfinished(self, field: Field) -> Iterator[Unknown]:
        if field.standing.bars and not field.insurability.bar_if(planting_unfinished=True):
            insured = on_whole_field(self.file, field, uninsurable=None, planting_unfinished=True)
            keep = Keep(Home.ACREAGE, "planting_unfinished", True)
            yield Unknown(
                "planting_unfinished",
                f"The seed on {field.name} was not worked into the soil. Did an insured cause "
                "keep that from being done?",
                "BP 16(d)",
                f"{field.name} is not insured",
                field,
                options=(Option("yes", "Yes", keep, insured), Option("no", "No")),
            )

    def _request(self, field: Field) -> Unknown:
        keep = Keep(Home.ACREAGE, "coverage_requested_on")
        return Unknown(
            "coverage_requested",
            f"Field {field.id} is a spring type that was sown in the fall. Was coverage requested?",
            "7(e)",
            f"coverage was not requested, so that {field.name} is not insured",
            field,
            options=(Option("day", "Yes, on", keep, typed=Typed.DAY), Option("no", "No")),
            trials=(on_whole_field(self.file, field, uninsurable=None),),
        )

    def _stand(self, field: Field, left_out: Trial) -> Unknown:
        options = []
        for stand in Stand:
            keep = Keep(Home.ACREAGE, "spring_stand", stand.value)
            trial = left_out if stand is Stand.INADEQUATE else None
            options.append(Option(stand.value, stand.label, keep, trial))
        return Unknown(
            "spring_stand",
            f"Field {field.id} was sown in the fall. What did our inspection find of its stand?",
            "7(e)",
            f"the stand of {field.name} was adequate",
            field,
            options=tuple(options),
        )
