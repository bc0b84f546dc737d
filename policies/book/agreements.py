"""The bars that a policy's written agreements lift (BP 18)."""

from policies.formats.facts import facts_of
from policies.models import WrittenAgreement
from policies.provisions.basic.conditions import Effect
from policies.provisions.basic.facts import Source

from .records import PolicyFile
from .underwriting import save_paper


def liftable_bars(file: PolicyFile) -> dict[str, str]:
    """The crop's and the county's bars that an agreement can lift, by name with their words."""
    insurability = file.crop.insurability
    asked = facts_of(insurability.questions, Source.ACREAGE)
    bars = {name: asked[name].label for name in insurability.liftable}
    for row in file.book.rows(file.place):
        for condition in row.values.get("conditions", ()):
            if condition["effect"] == Effect.UNLESS_AGREED:
                bars[condition["name"]] = f"The county's condition: {condition['words']}"
    return bars


def say_whether_named(policy_id: int, bar: str, *, is_named: bool) -> None:
    """Record whether a policy's agreements name a bar, on those not yet read for it.

    A yes is put on the first of them, and a no on them all.
    """
    agreements = list(WrittenAgreement.objects.filter(policy=policy_id).order_by("pk"))
    if any(each.lifts.get(bar) for each in agreements):
        return
    unread = [each for each in agreements if bar not in each.lifts]
    answered = unread[:1] if is_named else unread
    for agreement in answered:
        agreement.lifts = {**agreement.lifts, bar: is_named}
        save_paper(agreement, copy=None)
