"""The records that a claim cannot be submitted without, each with where to enter it."""

from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse

from appraisals.forms.places import Place
from appraisals.pieces import Piece
from claims.dossier import Dossiers
from claims.models import Claim
from policies.provisions.basic.case import Cause, ClaimKind, Plan
from policies.provisions.basic.facts import Source
from policies.provisions.basic.story import EventKind

from . import unit_checks
from .cases import Reckoning
from .weights import Check, Weight


class Unrecorded(NamedTuple):
    """A field with no production and no appraisal. What to do depends on what became of it."""

    piece: Piece
    # As the rules put it, which know nothing of the season.
    question: str

    @property
    def may_be_growing(self) -> bool:
        return not self.piece.field.story.ending

    @property
    def is_harvested(self) -> bool:
        ending = self.piece.field.story.ending
        return bool(ending and ending.kind is EventKind.HARVESTED)

    @property
    def text(self) -> str:
        fact = _nothing_on_file(self.piece)
        if self.may_be_growing:
            return f"{fact} Record its harvest, or appraise it if it will not be harvested."
        if self.is_harvested:
            return f"{fact} It was harvested, so record what it gave."
        return self.question

    @property
    def production_page(self) -> str:
        return self._form("production-new")

    @property
    def appraisal_page(self) -> str:
        return self._form("appraisal-new")

    @property
    def page(self) -> str:
        if self.may_be_growing or self.is_harvested:
            return self.production_page
        return self.appraisal_page

    def _form(self, route: str) -> str:
        line = self.piece.line
        place = Place(line, self.piece.part)
        return reverse(route, args=[line.unit_id], query={"line": place.value})


def _nothing_on_file(piece: Piece) -> str:
    return f"Field {piece.field.id} has no production record and no appraisal."


def unrecorded(reckoning: Reckoning) -> list[Unrecorded]:
    if not reckoning.sheet:
        return []
    return [
        Unrecorded(piece, question)
        for question in reckoning.sheet.open_questions
        for piece in reckoning.pieces
        if question.startswith(_nothing_on_file(piece))
    ]


def needs(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> list[Check]:
    """The records that are missing, which no question can stand in for."""
    found = [
        *_wanted_by_the_rules(claim, reckoning),
        *_notice_and_causes(dossiers, claim, reckoning),
        *_paid_on_their_own(dossiers, claim),
        *unit_checks.needs(dossiers, claim),
        *_paid_with_another(dossiers, claim),
    ]
    if reckoning.sheet and not reckoning.sheet.payable:
        text = "With the harvest price exclusion, the claim waits for the harvest price (BP 14(j))."
        found.append((text, ""))
    found += _missing_terms(dossiers, claim)
    return [Check(Weight.STOPS_SUBMISSION, text, url) for text, url in dict.fromkeys(found)]


def _wanted_by_the_rules(claim: Claim, reckoning: Reckoning) -> Iterator[tuple[str, str]]:
    """What the rules found missing, each with the page on which it is entered."""
    unit = claim.unit
    page = unit.get_absolute_url()
    policy = unit.policy.get_absolute_url()
    places = {
        Source.TERMS: f"{policy}#terms",
        Source.POLICY: policy,
        Source.ACREAGE: policy,
        Source.CAUSES: reverse("causes", args=[unit.pk]),
        Source.FINDING: f"{page}#acreage",
        Source.ELIGIBILITY: reverse("prevented", args=[unit.pk]),
        Source.DOUBLE_CROPPING: reverse("double-cropping", args=[unit.policy_id]),
    }
    for problem in reckoning.problems:
        yield problem.message, places.get(problem.source or Source.LOT, page)
    restated = {question.unknown.restates for question in reckoning.questions}
    if claim.kind == ClaimKind.PREVENTED:
        page = places[Source.ELIGIBILITY]
    elif claim.kind == ClaimKind.REPLANT:
        page = places[Source.FINDING]
    if reckoning.sheet:
        fields = {each.question: each for each in unrecorded(reckoning)}
        for text in reckoning.sheet.open_questions:
            if text in fields:
                yield fields[text].text, fields[text].page
            elif text not in restated:
                yield text, page


def _notice_and_causes(
    dossiers: Dossiers, claim: Claim, reckoning: Reckoning
) -> Iterator[tuple[str, str]]:
    causes_page = reverse("causes", args=[claim.unit.pk])
    notices = [each for unit in dossiers.units_of(claim) for each in dossiers.notices[unit.pk]]
    if not any(notice.received_at for notice in notices):
        yield "No notice has been filed.", reverse("notice-new", args=[claim.unit.policy_id])
    elif reckoning.case and not reckoning.case["causes"]:
        yield f"The cause of loss is missing. {Source.CAUSES.label}", causes_page
    for text in _causes_left_out(dossiers, claim):
        yield text, causes_page


def _missing_terms(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, str]]:
    file = dossiers.file(claim.unit)
    policy = claim.unit.policy
    page = f"{policy.get_absolute_url()}#terms"
    for line in dossiers.lines_of(claim):
        for text in file.standing(line).unknown:
            yield text, page
        if Plan(policy.plan).covers_revenue and file.terms(line).lacks_release_date:
            yield f"The day of the harvest price's release is missing. {Source.TERMS.label}", page
        if not file.terms(line).confirmed:
            text = (
                f"The terms for {line.type_name} were copied from last year. An administrator "
                "must confirm them."
            )
            yield text, page


def _causes_left_out(dossiers: Dossiers, claim: Claim) -> Iterator[str]:
    """An uninsured cause on a combined unit would otherwise be laid on all of them."""
    lead, *others = dossiers.units_of(claim)
    causes = dossiers.causes(claim)
    clauses = claim.unit.policy.provisions.rules.causes
    if len({cause.unit_id for cause in causes}) < 2:
        return
    listed = {(cause.code, cause.avoidable) for cause in causes if cause.unit_id == lead.pk}
    for cause in causes:
        excluded = clauses.exclusion(
            Cause(code=cause.code, avoidable=cause.avoidable), covers_revenue=True
        )
        if (
            excluded
            and (cause.code, cause.avoidable) not in listed
            and not dossiers.records.damaged_fields[cause.pk]
        ):
            unit = next(each for each in others if each.pk == cause.unit_id)
            yield (
                f"{unit} has a cause that this claim lacks: {str(cause).lower()}. Add it here, or "
                "say on that unit which fields it damaged."
            )


def _paid_on_their_own(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, str]]:
    for unit in dossiers.units_of(claim)[1:]:
        paid = dossiers.indemnity_claim(unit)
        if paid.approved:
            text = (
                f"{unit} has been paid on its own claim, and is now settled with this one. Correct "
                f"claim {paid.pk} to nothing first."
            )
            yield text, paid.get_absolute_url()


def _paid_with_another(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, str]]:
    """Units that were paid as one and then parted."""
    file = dossiers.file(claim.unit)
    units = dossiers.units_of(claim)
    own = {f"line-{line.pk}" for line in dossiers.lines_of(claim)}
    other_units = [unit for unit in file.units if unit not in units]
    others = [other for unit in other_units for other in dossiers.claims[unit.pk]]
    for other in others:
        if other.kind == claim.kind and other.approved and own & dossiers.paid_together[other.pk]:
            number = other.unit.number
            text = f"This acreage has been paid with unit {number}. Correct claim {other.pk} first."
            yield text, other.get_absolute_url()
