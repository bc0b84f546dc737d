"""What stands between a claim and its payment, in words."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from statistics import median
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from appraisals import inspections
from appraisals.land import Land
from appraisals.pieces import damage_of
from claims.dossier import Dossiers
from claims.models import Claim
from policies.models import compiled
from policies.provisions.basic.appraising import Fate, fate, is_left_to_findings, standing_crop
from policies.provisions.basic.case import Cause, ClaimKind, Plan
from policies.provisions.basic.facts import Source
from policies.provisions.basic.questions.unknowns import Who
from policies.provisions.basic.story import Act
from policies.provisions.wording import day, plural, trimmed
from policies.web.outbox import refused_on

from . import lateness, slips, unit_checks
from .amendments import History
from .cases import Reckoning
from .changes import Change, since_loss
from .land_checks import LandChecks
from .other_policies import OtherPolicies
from .questions import Question
from .signing import how_signed
from .weights import Check, Weight

FEWEST_NEIGHBOURS = 3
MOST_NEIGHBOURS = 100
FAR_FROM_NEIGHBOURS = Decimal("0.5")


def obstacles(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> list[Check]:
    """What must be supplied or answered before the claim can be submitted."""
    asked = [_asked(claim, each) for each in reckoning.questions if each.stops_submission]
    return [*needs(dossiers, claim, reckoning), *asked]


def next_step(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> str:
    """For the lists of claims in hand."""
    steps = [check.text for check in obstacles(dossiers, claim, reckoning)]
    steps += [each.unknown.text for each in reckoning.questions if each.waits_for_the_adjuster]
    if claim.state == Claim.State.RETURNED:
        steps.insert(0, "Put right what it was returned for.")
    if not steps:
        return "Ready to check and submit."
    return steps[0] + (f" ({plural(len(steps) - 1, 'more step')} after that.)" if steps[1:] else "")


def _asked(claim: Claim, question: Question) -> Check:
    unknown = question.unknown
    weight = Weight.STOPS_SUBMISSION if question.stops_submission else Weight.STOPS_APPROVAL
    whose = "" if unknown.who is Who.ADJUSTER else f" {unknown.who.label}"
    page = reverse("claim-finish", args=[claim.pk])
    return Check(weight, unknown.restates or unknown.text + whose, f"{page}#{question.key}")


def needs(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> list[Check]:
    """The records that are missing, which no question can stand in for."""
    file = dossiers.file(claim.unit)
    unit = claim.unit
    sheet = reckoning.sheet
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
    found = [
        (each.message, places.get(each.source or Source.LOT, page)) for each in reckoning.problems
    ]
    restated = {question.unknown.restates for question in reckoning.questions}
    found += [
        (text, places[Source.ELIGIBILITY] if claim.kind == ClaimKind.PREVENTED else page)
        for text in (sheet.open_questions if sheet else [])
        if text not in restated
    ]
    units = dossiers.units_of(claim)
    if not any(notice.received_at for each in units for notice in dossiers.notices[each.pk]):
        found.append(("No notice has been filed.", reverse("notice-new", args=[unit.policy_id])))
    elif reckoning.case and not reckoning.case["causes"]:
        found.append(
            (f"The cause of loss is missing. {Source.CAUSES.label}", places[Source.CAUSES])
        )
    found += [(text, places[Source.CAUSES]) for text in _causes_left_out(dossiers, claim)]
    found += _paid_on_their_own(dossiers, claim)
    found += unit_checks.needs(dossiers, claim)
    found += _paid_with_another(dossiers, claim)
    if sheet and not sheet.payable:
        found.append(
            (
                "With the harvest price exclusion, the claim waits for the harvest price (BP "
                "14(j)).",
                "",
            )
        )
    for line in (line for each in units for line in file.lines[each.pk]):
        found += [(text, places[Source.TERMS]) for text in file.standing(line).unknown]
        if Plan(unit.policy.plan).covers_revenue and file.terms(line).lacks_release_date:
            text = f"The day of the harvest price's release is missing. {Source.TERMS.label}"
            found.append((text, places[Source.TERMS]))
        if not file.terms(line).confirmed:
            text = (
                f"The terms for {line.type_name} were copied from last year. An administrator "
                "must confirm them."
            )
            found.append((text, places[Source.TERMS]))
    return [Check(Weight.STOPS_SUBMISSION, text, url) for text, url in dict.fromkeys(found)]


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
        if (paid := dossiers.indemnity_claim(unit)).approved:
            text = (
                f"{unit} has been paid on its own claim, and is now settled with this one. Correct "
                f"claim {paid.pk} to nothing first."
            )
            yield text, paid.get_absolute_url()


def _paid_with_another(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, str]]:
    """Units that were paid as one and then parted."""
    file = dossiers.file(claim.unit)
    units = dossiers.units_of(claim)
    own = {f"line-{line.pk}" for unit in units for line in file.lines[unit.pk]}
    others = [each for unit in file.units if unit not in units for each in dossiers.claims[unit.pk]]
    for other in others:
        if other.kind == claim.kind and other.approved and own & dossiers.paid_together[other.pk]:
            number = other.unit.number
            text = f"This acreage has been paid with unit {number}. Correct claim {other.pk} first."
            yield text, other.get_absolute_url()


class Checks:
    """The exceptions that an adjuster sees before submitting, and a supervisor before deciding."""

    def __init__(
        self, dossiers: Dossiers, claim: Claim, reckoning: Reckoning, now: datetime
    ) -> None:
        self.dossiers = dossiers
        self.claim = claim
        self.reckoning = reckoning
        self.now = now
        self.file = dossiers.file(claim.unit)
        self.records = dossiers.records
        self.units = dossiers.units_of(claim)
        self.lines = [line for unit in self.units for line in self.file.lines[unit.pk]]
        self.page = claim.unit.get_absolute_url()

    @cached_property
    def history(self) -> History:
        return History(self.dossiers, [self.claim], with_terms=True)

    @cached_property
    def changes(self) -> list[Change]:
        return since_loss(self.history, self.claim, self.now)

    @cached_property
    def land(self) -> Land:
        return Land(self.file, self.records, self.units)

    def all(self) -> list[Check]:
        others = OtherPolicies(self.dossiers, self.claim)
        return [
            *obstacles(self.dossiers, self.claim, self.reckoning),
            *self._questions(),
            *self._findings_on_removed_fields(),
            *self._unexplained_shortfalls(),
            *self._pooled_with_uninsured(),
            *self._changes(),
            *slips.on_claim(self.dossiers, self.claim),
            *others.checks(),
            *LandChecks(self.land, self.dossiers.office, companions=others.companions).checks(),
            *unit_checks.checks(self.dossiers, self.claim, self.reckoning.sheet),
            *self._refused_entries(),
            *self._consents(),
            *self._signature(),
            *self._assignees_claim(),
            *self._voided(),
            *self._acres(),
            *self._samples(),
            *self._counted_twice(),
            *self._unusual_yield(),
        ]

    def _questions(self) -> Iterator[Check]:
        for question in self.reckoning.questions:
            if not question.stops_submission and not question.can_wait:
                yield _asked(self.claim, question)

    def _findings_on_removed_fields(self) -> Iterator[Check]:
        for deadline in lateness.breached(self.dossiers, self.claim, self.now):
            finding = self.dossiers.late_findings.get(deadline.pk)
            if finding and len(finding.fields.all()) < len(finding.lines):
                text = (
                    f"The finding on the late {deadline.title.lower()} names a field that has "
                    "since been removed. Make it again."
                )
                yield Check(
                    Weight.STOPS_APPROVAL, text, reverse("late-finding", args=[deadline.pk])
                )

    def _unexplained_shortfalls(self) -> Iterator[Check]:
        sheet = self.reckoning.sheet
        damages = [damage_of(self.records, each) for each in self.dossiers.causes(self.claim)]
        for piece in self.reckoning.pieces if sheet and sheet.indemnity and damages else []:
            field = piece.field
            is_short = sheet and field.id in sheet.short
            if is_short and not any(damage.met([field]) for damage in damages):
                text = (
                    f"Field {field.id} made less than its guarantee, and no cause on file can have "
                    "damaged it. Its shortfall is in the indemnity."
                )
                yield Check(
                    Weight.NEEDS_EXPLAINING, text, reverse("causes", args=[piece.line.unit_id])
                )

    def _pooled_with_uninsured(self) -> Iterator[Check]:
        sheet = self.reckoning.sheet
        is_indemnity = self.claim.kind == ClaimKind.INDEMNITY
        for field in (piece.field for piece in self.reckoning.pieces):
            is_pooled = any(not ticket.is_own for ticket in field.story.tickets)
            is_left_out = sheet and field.id in sheet.left_out
            if is_indemnity and is_left_out and is_pooled and field.is_harvested_acreage:
                text = (
                    f"Field {field.id} is not insured, but the loads that name no field all count "
                    "against the others. Give them by field, if the records allow."
                )
                yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.page}#production")

    def _changes(self) -> Iterator[Check]:
        for change in self.changes:
            if change["is_groundless"]:
                text = (
                    f"{change['what']}. Its ground was that no cause of loss had occurred, and "
                    "one had. Take the revision back (BP 6(d)(1))."
                )
                yield Check(Weight.STOPS_APPROVAL, text, self.file.policy.get_absolute_url())
        if count := sum(change["needs_explaining"] for change in self.changes):
            text = (
                f"{plural(count, 'change')} since the loss raised the amount, altered the payee "
                "or excused lateness (BP 25(b)(2))."
            )
            yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.claim.get_absolute_url()}#changes")

    def _refused_entries(self) -> Iterator[Check]:
        for entry in refused_on(self.units):
            text = (
                f"{entry.user} made an entry in the field that was refused, and is not in these "
                f"figures: {entry.title.lower()}. {entry.reason}"
            )
            yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.page}#refused")

    def _consents(self) -> Iterator[Check]:
        """Any other act without consent brings a floor, and so is a question."""
        claimed = self.claim.kind == ClaimKind.REPLANT
        is_paid_for = ClaimKind.REPLANT in self.file.crop.rules.claim_kinds
        for line, story in {e.line: e.field.story for e in self.reckoning.pieces}.items():
            for act, event in story.acts_without_consent():
                if act is Act.REPLANT and is_paid_for:
                    text = (
                        f"{line} had no written consent on {day(event.on)} to replant. A "
                        "replanting payment needs it (BP 13(a))."
                    )
                    weight = Weight.NEEDS_EXPLAINING if claimed else Weight.NOTE
                    yield Check(weight, text, f"{self.page}#consents")

    def _signature(self) -> Iterator[Check]:
        signing = how_signed(self.dossiers, self.claim, self.claim.signed_on)
        page = reverse("sign", args=[self.claim.unit_id])
        if signing.is_outdated:
            yield Check(Weight.NEEDS_EXPLAINING, f"{signing.words} Have them signed again.", page)
        elif not signing.is_on_file:
            yield Check(Weight.NOTE, signing.words, page)

    def _assignees_claim(self) -> Iterator[Check]:
        claim = self.claim
        if not claim.signed_by or not claim.signed_on:
            return
        if claim.signed_by in self.dossiers.assignees(claim.unit, claim.signed_on):
            text = (
                f"{claim.signed_by} made the claim as assignee. Deny it if the loss can no longer "
                "be adjusted accurately (BP 29(d)(2)(ii))."
            )
            yield Check(Weight.NOTE, text)
        else:
            text = f"{claim.signed_by} signed the claim, and had no assignment on file that day."
            yield Check(
                Weight.STOPS_APPROVAL, text, f"{self.file.policy.get_absolute_url()}#payees"
            )

    def _voided(self) -> Iterator[Check]:
        for claim in (each for unit in self.file.units for each in self.dossiers.claims[unit.pk]):
            if claim.voided_on:
                text = f"{claim}, on this policy, was voided on {day(claim.voided_on)}."
                yield Check(Weight.NEEDS_EXPLAINING, text, claim.get_absolute_url())

    def _acres(self) -> Iterator[Check]:
        for line in self.lines:
            if (determined := self.records.determined_acres(line)) != line.acres:
                text = (
                    f"{line} was reported as {trimmed(line.acres)} acres and determined as "
                    f"{trimmed(determined)} (BP 6(g))."
                )
                yield Check(Weight.NOTE, text, f"{self.page}#line-{line.pk}")

    def _samples(self) -> Iterator[Check]:
        for appraisal in (each for unit in self.units for each in self.records.appraisals[unit.pk]):
            remarks = inspections.warnings_about(appraisal)
            needed = inspections.samples_needed(self.dossiers.office, appraisal.acres)
            if appraisal.method and len(appraisal.samples) < needed:
                remarks.append(
                    f"It has {len(appraisal.samples)} of {needed} samples: "
                    f"{appraisal.why_few_samples}"
                )
            for remark in remarks:
                yield Check(
                    Weight.NOTE, f"{appraisal}. {remark}", f"{self.page}#appraisal-{appraisal.pk}"
                )

    def _counted_twice(self) -> Iterator[Check]:
        """Where the harvest may have come later it is a question. This is the other case."""
        for field in (piece.field for piece in self.reckoning.pieces):
            cuttings = {ticket.cutting for ticket in field.story.own_tickets}
            for look in [] if is_left_to_findings(field) else standing_crop(field):
                is_whole = look.acres >= field.acres and look.cutting in cuttings
                if is_whole and fate(field, look) is Fate.NOT_HARVESTED:
                    text = (
                        f"Field {field.id} was appraised once its harvest was in, so that is taken "
                        "as what was left, and both count (BP 15(b))."
                    )
                    yield Check(Weight.NOTE, text, f"{self.page}#appraisal-{look.record}")

    def _unusual_yield(self) -> Iterator[Check]:
        claim = self.claim
        if claim.yield_per_acre is None:
            return
        yields = compiled.rows(_other_yields, claim.county_id, claim.crop, claim.crop_year, claim)
        if len(yields) < FEWEST_NEIGHBOURS:
            return
        usual = median(yields)
        symbol = self.file.crop.measure.symbol
        if abs(claim.yield_per_acre - usual) > usual * FAR_FROM_NEIGHBOURS:
            text = (
                f"Its yield of {trimmed(claim.yield_per_acre)} {symbol} an acre is far from the "
                "middle "
                f"of the county's {len(yields)} other claims, {trimmed(usual)}."
            )
            yield Check(Weight.NOTE, text)


def _other_yields(county: int, crop: str, year: int, own: int) -> QuerySet[Claim, Any]:
    claims = Claim.objects.filter(county=county, crop=crop, crop_year=year)
    others = claims.filter(yield_per_acre__isnull=False).exclude(pk=own)
    return others.order_by("-pk").values_list("yield_per_acre", flat=True)[:MOST_NEIGHBOURS]
