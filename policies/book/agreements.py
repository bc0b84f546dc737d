"""The bars that a policy's written agreements lift (BP 18)."""

from policies.formats.facts import facts_of
from policies.models import WrittenAgreement
from policies.provisions.basic.conditions import Effect
from policies.provisions.basic.facts import Source

from .records import PolicyFile
from .underwriting import save_paper


def liftable_bars(file: PolicyFile) -> dict[str, str]:
    """The crop's own and its county's, each by name with its words."""
    insurability = file.crop.insurability
    asked = facts_of(insurability.questions, Source.ACREAGE)
    found = {name: asked[name].label for name in insurability.liftable}
    for row in file.book.rows(file.place):
        for each in row.values.get("conditions", ()):
            if each["effect"] == Effect.UNLESS_AGREED:
                found[each["name"]] = f"The county's condition: {each['words']}"
    return found


def say_whether_named(policy_id: int, bar: str, *, is_named: bool) -> None:
    """Of the agreements that have not yet been read for it: the first does, or none does."""
    agreements = list(WrittenAgreement.objects.filter(policy=policy_id).order_by("pk"))
    if any(each.lifts.get(bar) for each in agreements):
        return
    unread = [each for each in agreements if bar not in each.lifts]
    for agreement in unread[:1] if is_named else unread:
        agreement.lifts = {**agreement.lifts, bar: is_named}
        save_paper(agreement, copy=None)
