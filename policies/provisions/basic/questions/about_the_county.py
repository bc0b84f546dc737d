"""The county's own conditions, asked as the built-in ones are."""

from collections.abc import Iterator

from ..conditions import Condition, Effect, answered
from ..facts import YesNo
from ..field import Field
from ..worksheet import SPECIAL_PROVISIONS
from .claim_file import ClaimFile
from .options import on_whole_field
from .unknowns import Home, Keep, Need, Option, Trial, Unknown

# What hangs on a condition whose effect cannot be tried on the case.
STAKES = {
    Effect.OTHER_TERMS: "It decides which of the county's terms apply.",
    Effect.ADJUSTMENT: "If it applies, the claim needs a reasoned adjustment.",
    Effect.REMARK: "It changes no amount, and is printed on the report.",
}
NEEDS = {Effect.OTHER_TERMS: Need.ALWAYS, Effect.ADJUSTMENT: Need.ALWAYS, Effect.REMARK: Need.NEVER}


def conditions(file: ClaimFile) -> Iterator[Unknown]:
    for field in file.claimed_fields:
        insurability = field.insurability
        given = {each.name for each in insurability.answers.conditions}
        for condition in insurability.county.conditions:
            # Other terms can lift a bar as well as bring one.
            can_matter = not field.standing.bars or condition.effect is Effect.OTHER_TERMS
            if can_matter and condition.name not in given:
                yield _unknown(file, field, condition)


def _unknown(file: ClaimFile, field: Field, condition: Condition) -> Unknown:
    options = []
    for answer in YesNo:
        keep = Keep(Home.CONDITION, condition.name, answer.value)
        trial = None
        if answer is condition.applies_if:
            trial = _trial(file, field, condition)
        options.append(Option(answer.value, answer.label, keep, trial))
    return Unknown(
        f"county_{condition.name}",
        f"Field {field.id}: {condition.question}",
        SPECIAL_PROVISIONS,
        f"it is not true of {field.name} that {condition.cited.text}",
        field,
        options=tuple(options),
        need=NEEDS.get(condition.effect, Need.IF_IT_MOVES_MONEY),
        stake=STAKES.get(condition.effect, ""),
    )


def _trial(file: ClaimFile, field: Field, condition: Condition) -> Trial | None:
    if condition.effect in STAKES:
        return None
    stored = field.insurability.planting.answers.get("conditions", [])
    answers = answered(stored, condition.name, condition.applies_if.value)
    supposed = field.insurability.supposing(conditions=answers)
    bars = supposed.all_bars()
    keys = supposed.condition_keys()
    if bars:
        keys["uninsurable"] = bars[0]._asdict()
    return on_whole_field(file, field, **keys)
