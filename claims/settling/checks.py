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
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.questions.unknowns import Who
from policies.provisions.basic.story import Act
from policies.provisions.wording import day, plural, trimmed
from policies.web.outbox import refused_on

from . import lateness, slips, unit_checks
from .amendments import History
from .cases import Reckoning
from .changes import Change, since_loss
from .land_checks import LandChecks
from .missing import needs
from .other_policies import OtherPolicies
from .questions import Question
from .signing import Signed, how_signed
from .weights import Check, Weight

FEWEST_NEIGHBOURS = 3
MOST_NEIGHBOURS = 100
FAR_FROM_NEIGHBOURS = Decimal("0.5")


def obstacles(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> list[Check]:
    """What must be supplied or answered before the claim can be submitted."""
    asked = [_asked(claim, each) for each in reckoning.questions if each.stops_submission]
    return [*needs(dossiers, claim, reckoning), *asked]


def _asked(claim: Claim, question: Question) -> Check:
    unknown = question.unknown
    if question.stops_submission:
        weight = Weight.STOPS_SUBMISSION
    else:
        weight = Weight.STOPS_APPROVAL
    whose = "" if unknown.who is Who.ADJUSTER else f" {unknown.who.label}"
    page = reverse("claim-finish", args=[claim.pk])
    return Check(weight, unknown.restates or unknown.text + whose, f"{page}#{question.key}")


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
        self.lines = dossiers.lines_of(claim)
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
        if not sheet or not sheet.indemnity or not damages:
            return
        for piece in self.reckoning.pieces:
            field = piece.field
            is_short = field.id in sheet.short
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
        if not sheet or self.claim.kind != ClaimKind.INDEMNITY:
            return
        for piece in self.reckoning.pieces:
            field = piece.field
            is_pooled = any(not ticket.is_own for ticket in field.story.tickets)
            if field.id in sheet.left_out and is_pooled and field.is_harvested_acreage:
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
        to_explain = [change for change in self.changes if change["needs_explaining"]]
        if count := len(to_explain):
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
        """Replanting without consent. Any other such act brings a floor, and so is a question."""
        claimed = self.claim.kind == ClaimKind.REPLANT
        is_paid_for = ClaimKind.REPLANT in self.file.crop.rules.claim_kinds
        stories = {piece.line: piece.field.story for piece in self.reckoning.pieces}
        for line, story in stories.items():
            for act, event in story.acts_without_consent():
                if act is Act.REPLANT and is_paid_for:
                    text = (
                        f"{line} had no written consent on {day(event.on)} to replant. A "
                        "replanting payment needs it (BP 13(a))."
                    )
                    weight = Weight.NEEDS_EXPLAINING if claimed else Weight.NOTE
                    yield Check(weight, text, f"{self.page}#consents")

    @cached_property
    def signed(self) -> Signed:
        return how_signed(self.dossiers, self.claim, self.claim.signed_on)

    def _signature(self) -> Iterator[Check]:
        signing = self.signed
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
        claims = [each for unit in self.file.units for each in self.dossiers.claims[unit.pk]]
        for claim in claims:
            if claim.voided_on:
                text = f"{claim}, on this policy, was voided on {day(claim.voided_on)}."
                yield Check(Weight.NEEDS_EXPLAINING, text, claim.get_absolute_url())

    def _acres(self) -> Iterator[Check]:
        for line in self.lines:
            determined = self.records.determined_acres(line)
            if determined != line.acres:
                text = (
                    f"{line} was reported as {trimmed(line.acres)} acres and determined as "
                    f"{trimmed(determined)} (BP 6(g))."
                )
                yield Check(Weight.NOTE, text, f"{self.page}#line-{line.pk}")

    def _samples(self) -> Iterator[Check]:
        appraisals = [each for unit in self.units for each in self.records.appraisals[unit.pk]]
        for appraisal in appraisals:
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
        """An appraisal made after the harvest. Where the order is in doubt, it is a question."""
        for piece in self.reckoning.pieces:
            field = piece.field
            if is_left_to_findings(field):
                continue
            cuttings = {ticket.cutting for ticket in field.story.own_tickets}
            for look in standing_crop(field):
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
                f"middle of the county's {len(yields)} other claims, {trimmed(usual)}."
            )
            yield Check(Weight.NOTE, text)


def _other_yields(county: int, crop: str, year: int, own: int) -> QuerySet[Claim, Any]:
    claims = Claim.objects.filter(county=county, crop=crop, crop_year=year)
    others = claims.filter(yield_per_acre__isnull=False).exclude(pk=own)
    return others.order_by("-pk").values_list("yield_per_acre", flat=True)[:MOST_NEIGHBOURS]
