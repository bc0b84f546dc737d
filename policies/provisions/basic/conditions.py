"""A county's own conditions: questions about a field, each with what its answer does."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from .causes import CAUSES
from .facts import Choice, Facts, Words, YesNo, cell
from .worksheet import SPECIAL_PROVISIONS, Cited

ShortName = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,29}$")]


class Effect(Choice):
    UNINSURABLE = "uninsurable", "The field is not insurable"
    UNLESS_AGREED = "unless_agreed", "It is not insurable without a written agreement"
    CAUSE_UNINSURED = "cause_uninsured", "Some causes of loss are not insured on it"
    NO_REPLANTING = "no_replanting", "It gets no replanting payment"
    OTHER_TERMS = "other_terms", "Other county terms apply to it"
    ADJUSTMENT = "adjustment", "Its claim needs a reasoned adjustment"
    REMARK = "remark", "It is only printed on the report"


class Condition(Facts):
    name: ShortName = cell("Short name")
    question: Words = cell("Question")
    applies_if: YesNo = cell("It applies if the answer is")
    effect: Effect = cell("Effect")
    # Why it has its effect, as the end of “Field A is not insured: …”.
    words: Words = cell("Reason to print")
    # The codes of the causes, or the other terms as “name = value”, parted by “|”.
    detail: Annotated[str, Field(max_length=2000)] = cell("Detail", "")

    @model_validator(mode="after")
    def _has_its_detail(self) -> Self:
        names_causes = bool(self.codes) and all(code in CAUSES for code in self.codes)
        if self.effect is Effect.CAUSE_UNINSURED and not names_causes:
            raise ValueError(f"needs the codes of the causes that “{self.name}” rules out")
        if self.effect is Effect.OTHER_TERMS and not self.detail:
            raise ValueError(f"needs the terms that apply under “{self.name}”")
        return self

    @property
    def codes(self) -> list[str]:
        return self.detail.replace("|", " ").split()

    @property
    def cited(self) -> Cited:
        return Cited(SPECIAL_PROVISIONS, self.words.rstrip("."))


class ConditionAnswer(Facts):
    name: ShortName = cell("Short name")
    answer: YesNo = cell("Answer")


def _each_name_once(rows: list[Condition] | list[ConditionAnswer]) -> object:
    if len({row.name for row in rows}) < len(rows):
        raise ValueError("gives a short name twice")
    return rows


Conditions = Annotated[list[Condition], AfterValidator(_each_name_once)]
ConditionAnswers = Annotated[list[ConditionAnswer], AfterValidator(_each_name_once)]


def in_force(conditions: list[Condition], answers: list[ConditionAnswer]) -> list[Condition]:
    given = {each.name: each.answer for each in answers}
    return [each for each in conditions if given.get(each.name) is each.applies_if]


def answered(stored: list[dict[str, str]], name: str, answer: str) -> list[dict[str, str]]:
    """A line's stored answers, with one more given or changed."""
    others = [each for each in stored if each["name"] != name]
    return sorted([*others, {"name": name, "answer": answer}], key=lambda each: each["name"])
