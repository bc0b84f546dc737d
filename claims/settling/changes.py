"""What changed since the loss: who, when, on what ground, and what it did to the amount."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import TypedDict

from claims.dossier import Dossiers
from claims.models import Claim, Notice, Settlement
from policies.book.underwriting import ERROR_CORRECTED
from policies.models import (
    AcreageLine,
    AcreageRevision,
    CountyTerms,
    Misreport,
    Policy,
    Policyholder,
    Unit,
)
from policies.provisions.wording import dollars
from policies.web import history

from .amendments import WATCHED, Amendment, Fact, History
from .rewinding import Rewinder, Worth

Ground = AcreageRevision.Ground
GROUNDS = {**dict(Ground.choices), ERROR_CORRECTED: "To correct an error"}


class Change(TypedDict):
    """A change as a submission freezes it: in words, apart from its author's id."""

    key: str
    when: str
    author_id: int | None
    who: str
    what: str
    ground: str
    # What it added to the amount. It is None where that cannot be worked out.
    moved: str | None
    effect: str
    needs_explaining: bool
    # The file shows its ground to be false, and it has not been taken back.
    is_groundless: bool


@dataclass
class _Effect:
    moved: Decimal | None = None
    supplied_a_need: bool = False
    ended_lateness: bool = False
    # The claim can be worked out now, and could not be before it.
    is_untold: bool = False

    @property
    def is_nothing(self) -> bool:
        return not (self.moved or self.ended_lateness or self.is_untold)


def since_loss(past: History, claim: Claim, now: datetime) -> list[Change]:
    """Oldest first. A change to terms or to another unit is listed only if it moved something."""
    dossiers = past.dossiers
    amendments = past.since_loss(claim)
    if not amendments:
        return []
    effects = _effects(claim, amendments, now)
    explained = _explained_before(claim)
    explained |= {each.key for each in amendments if past.is_timely_report(each, claim)}
    words = _Words(dossiers, claim)
    changes = []
    for amendment, effect in zip(amendments, effects, strict=True):
        if effect.is_nothing and not effect.supplied_a_need and not past.is_own(amendment, claim):
            continue
        moved = None if effect.moved is None else f"{effect.moved:f}"
        is_explained = amendment.key in explained
        change = Change(
            key=amendment.key,
            when=dossiers.clock(claim.unit).shown(amendment.at),
            author_id=amendment.context.get("user"),
            who=history.author(amendment.context, words.names),
            what=words.what(amendment),
            ground=_ground(amendment),
            moved=moved,
            effect=_in_words(amendment, effect),
            needs_explaining=_needs_explaining(amendment, effect) and not is_explained,
            is_groundless=_is_groundless(dossiers, amendment, effect, amendments),
        )
        changes.append(change)
    return changes


def _effects(claim: Claim, amendments: list[Amendment], now: datetime) -> list[_Effect]:
    """Newest first, each is undone and the claim settled again on today's production."""
    rewinder = Rewinder(claim, now)
    after = rewinder.worth()
    effects = []
    for amendment in reversed(amendments):
        regroups = "combined_with_id" in amendment.columns
        together = None
        if regroups:
            together = rewinder.worth_together(amendment.unit_ids)
        rewinder.undo(amendment)
        before = rewinder.worth()
        effect = _effect(amendment, before, after)
        if regroups:
            # Money passes from one claim to another, so only their sum says what it moved.
            apart = rewinder.worth_together(amendment.unit_ids)
            if together is None or apart is None:
                effect.moved = None
            else:
                effect.moved = together - apart
            is_parted = not amendment.event["combined_with_id"]
            effect.is_untold = is_parted and effect.moved is None and after.due is not None
            effect.ended_lateness = False
        if before.due is None and after.due is not None:
            rewinder.redo(amendment)  # or nothing earlier could be priced
        else:
            after = before
        effects.append(effect)
    return effects[::-1]


def _effect(amendment: Amendment, before: Worth, after: Worth) -> _Effect:
    effect = _Effect(ended_lateness=bool(before.late - after.late))
    if after.due is None or after.net is None:
        return effect
    if before.due is None or before.net is None:
        effect.supplied_a_need = amendment.only_fills_blanks
        effect.is_untold = not amendment.only_fills_blanks
    elif amendment.columns == {"premium_owed"}:
        effect.moved = after.net - before.net
    else:
        effect.moved = after.due - before.due
    return effect


def _needs_explaining(amendment: Amendment, effect: _Effect) -> bool:
    is_raised = effect.is_untold or (effect.moved is not None and effect.moved > 0)
    is_in_favour = is_raised or effect.ended_lateness or amendment.alters_payee
    return is_in_favour and not amendment.is_routine


def _explained_before(claim: Claim) -> set[str]:
    """A correction need not explain again what an earlier approval did."""
    if not claim.was_approved:
        return set()
    approved = Settlement.objects.filter(claim=claim, approval__isnull=False)
    keys = set()
    for changes in approved.values_list("changes", flat=True):
        keys |= {change["key"] for change in changes if change["needs_explaining"]}
    return keys


def _is_groundless(
    dossiers: Dossiers, amendment: Amendment, effect: _Effect, amendments: list[Amendment]
) -> bool:
    """It said that no loss had occurred, and a cause of an earlier day has since come to light."""
    if amendment.context.get("ground") != Ground.NO_LOSS or amendment.model is not AcreageLine:
        return False
    same_row = [
        each for each in amendments if (each.model, each.row_id) == (AcreageLine, amendment.row_id)
    ]
    stands = not all(_was_taken_back(amendment, fact, same_row) for fact in amendment.facts)
    unit_id = amendment.event["unit_id"]
    causes = [each for each in dossiers.records.causes[unit_id] if not each.prevented_planting]
    units = [unit for file in dossiers.files.values() for unit in file.units]
    unit = next(each for each in units if each.pk == unit_id)
    made_on = dossiers.clock(unit).day_of(amendment.at)
    was_damaged = any(each.known_by and each.known_by < made_on for each in causes)
    return bool(stands and was_damaged and _needs_explaining(amendment, effect))


def _was_taken_back(amendment: Amendment, fact: Fact, of_its_row: list[Amendment]) -> bool:
    """A later change gave the fact a value that it had before this one."""
    place = of_its_row.index(amendment) + 1
    earlier = [each.facts[fact][0] for each in of_its_row[:place] if fact in each.facts]
    return any(each.facts[fact][1] in earlier for each in of_its_row[place:] if fact in each.facts)


def _ground(amendment: Amendment) -> str:
    context = amendment.context
    reason = context.get("reason", "")
    if context.get("via") == "import":
        if reason:
            return f"Imported from {reason}"
        return "Imported"
    said = [GROUNDS.get(context.get("ground", ""), ""), reason]
    if any(said):
        return ": ".join(filter(None, said))
    return "None is needed" if amendment.is_routine else "None given"


def _in_words(amendment: Amendment, effect: _Effect) -> str:
    said = []
    if amendment.alters_payee:
        said.append("Altered the payee.")
    if effect.moved:
        what = "the amount"
        if amendment.columns == {"premium_owed"}:
            what = "the payment after premium"
        elif "combined_with_id" in amendment.columns:
            what = "the units' amounts, taken together,"
        way = "Raised" if effect.moved > 0 else "Lowered"
        said.append(f"{way} {what} by {dollars(abs(effect.moved))}.")
    if effect.ended_lateness:
        said.append("Made timely what had been late.")
    if effect.supplied_a_need:
        said.append("Supplied what the claim needed.")
    if effect.is_untold:
        said.append("Without it the claim cannot be worked out.")
    if said:
        return " ".join(said)
    if effect.moved == 0:
        return "Moved nothing."
    return "Not yet worked out."


class _Words:
    def __init__(self, dossiers: Dossiers, claim: Claim) -> None:
        self.file = dossiers.file(claim.unit)
        self.names = history.Names()
        self.unit = claim.unit

    def what(self, amendment: Amendment) -> str:
        before = amendment.instance(amendment.before) if amendment.before else None
        row = amendment.instance(amendment.event)
        subject = self._subject(row)
        if amendment.model is CountyTerms and not before:
            return f"{subject} were entered"
        if before and amendment.after:
            details = history.differences(
                before, row, amendment.columns - {"causes"} or {"id"}, self.names
            )
            if "causes" in amendment.columns:
                details.append(f"cause: {before.causes_in_words} → {row.causes_in_words}")
            return f"{subject}: {'; '.join(details)}"
        shown = set(WATCHED[amendment.model]) - {"field", "farm", "tract"}
        details = history.differences(None, row, shown, self.names)
        verb = "removed" if before else "added"
        return f"{subject} {verb}: {'; '.join(details)}"

    def _subject(self, row: object) -> str:
        if isinstance(row, AcreageLine | Notice):
            if isinstance(row, AcreageLine):
                name = str(row)
            else:
                name = f"Notice of {str(row).lower()}"
            is_elsewhere = row.unit_id != self.unit.pk
            if is_elsewhere:
                return f"{name} of unit {self.file.unit(row.unit_id).number}"
            return name
        if isinstance(row, Misreport):
            line = next(each for each in self.file.all_lines if each.pk == row.line_id)
            return f"Finding on field {line.label}"
        if isinstance(row, CountyTerms):
            return f"County terms for {self.file.terms_for(row.type, row.practice).name}"
        if isinstance(row, Unit):
            return str(row)
        if isinstance(row, Policy | Policyholder):
            return type(row).__name__
        return f"{type(row)._meta.verbose_name.capitalize()} “{row}”"  # type: ignore[attr-defined]
