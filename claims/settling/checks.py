"""What stands between a claim and its payment, in words."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from enum import Enum
from statistics import median
from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse

from appraisals import consents, inspections, signatures
from appraisals.models import Action, ProductionRecord
from claims.deadlines.reconciler import needs_finding
from claims.dossier import Dossiers
from claims.models import Claim
from policies.models import AcreageLine
from policies.provisions.basic.case import ClaimKind, Plan
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.facts import Source
from policies.provisions.wording import clause, day, trimmed

from .cases import Reckoning

FEWEST_NEIGHBOURS = 3
MOST_NEIGHBOURS = 100
FAR_FROM_NEIGHBOURS = Decimal("0.5")


class Weight(Enum):
    STOPS_SUBMISSION = "bad", "Needed"
    STOPS_APPROVAL = "bad", "Blocks approval"
    NEEDS_EXPLAINING = "warn", "Explain"
    NOTE = "quiet", "Note"


class Check(NamedTuple):
    weight: Weight
    text: str
    url: str = ""


def obstacles(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> list[Check]:
    """What must be supplied before the claim can be submitted."""
    file, unit, sheet = dossiers.file(claim.unit), claim.unit, reckoning.sheet
    page, policy = unit.get_absolute_url(), unit.policy.get_absolute_url()
    places = {
        Source.TERMS: f"{policy}#terms",
        Source.POLICY: policy,
        Source.ACREAGE: policy,
        Source.CAUSES: reverse("causes", args=[unit.pk]),
        Source.FINDING: f"{page}#acreage",
    }
    found = [
        (each.message, places.get(each.source or Source.LOT, page)) for each in reckoning.problems
    ]
    found += [(question, page) for question in (sheet.open_questions if sheet else [])]
    units = dossiers.units_of(claim)
    if not any(notice.received_at for each in units for notice in dossiers.notices[each.pk]):
        found.append(("No notice has been filed.", reverse("notice-new", args=[unit.policy_id])))
    elif reckoning.case and not reckoning.case["causes"]:
        found.append(
            (f"The cause of loss is missing. {Source.CAUSES.label}", places[Source.CAUSES])
        )
    found += [(text, places[Source.CAUSES]) for text in _causes_left_out(dossiers, claim)]
    found += [(text, page) for text in _paid_on_their_own(dossiers, claim)]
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
    """One list of causes stands for all the units that are settled together."""
    listed = {(cause.code, cause.avoidable) for cause in dossiers.causes(claim)}
    for unit in dossiers.units_of(claim)[1:]:
        for cause in dossiers.records.causes[unit.pk]:
            if not cause.prevented_planting and (cause.code, cause.avoidable) not in listed:
                yield (
                    f"{unit} has a cause that this claim lacks: {str(cause).lower()}. Apportion "
                    "the causes of all the combined units here."
                )


def _paid_on_their_own(dossiers: Dossiers, claim: Claim) -> Iterator[str]:
    for unit in dossiers.units_of(claim)[1:]:
        if any(each.kind == claim.kind and each.approved for each in dossiers.claims[unit.pk]):
            yield f"{unit} has been paid on its own claim, so it cannot be combined with this one."


class Checks:
    """The exceptions that an adjuster sees before submitting, and a supervisor before deciding."""

    def __init__(
        self, dossiers: Dossiers, claim: Claim, reckoning: Reckoning, now: datetime
    ) -> None:
        self.dossiers, self.claim, self.reckoning, self.now = dossiers, claim, reckoning, now
        self.file, self.records = dossiers.file(claim.unit), dossiers.records
        self.units = dossiers.units_of(claim)
        self.lines = [line for unit in self.units for line in self.file.lines[unit.pk]]
        self.page = claim.unit.get_absolute_url()

    def all(self) -> list[Check]:
        return [
            *obstacles(self.dossiers, self.claim, self.reckoning),
            *self._late_notices(),
            *self._tickets_used_twice(),
            *self._acreage_paid_twice(),
            *self._consents(),
            *self._signature(),
            *self._acres(),
            *self._samples(),
            *self._counted_twice(),
            *self._damage_outside_the_period(),
            *self._unusual_yield(),
        ]

    def _late_notices(self) -> Iterator[Check]:
        for deadline in (each for unit in self.units for each in self.dossiers.deadlines[unit.pk]):
            if needs_finding(self.dossiers, deadline, self.now):
                text = (
                    f"The {deadline.title.lower()} was late or is missing "
                    f"({clause(deadline.clause)}). "
                    "Someone must find whether the loss can still be adjusted accurately."
                )
                yield Check(
                    Weight.STOPS_APPROVAL, text, reverse("late-finding", args=[deadline.pk])
                )

    def _tickets_used_twice(self) -> Iterator[Check]:
        policy = self.file.policy
        own = {
            e.reference: e for u in self.units for e in self.records.production[u.pk] if e.reference
        }
        same_buyer = Q(buyer__in={each.buyer for each in own.values() if each.buyer})
        twins = ProductionRecord.objects.filter(
            same_buyer | Q(unit__policy__policyholder=policy.policyholder_id),
            reference__in=list(own),
            struck_at=None,
            unit__policy__crop=policy.crop,
            unit__policy__crop_year=policy.crop_year,
        ).exclude(unit__in=self.units)
        for twin in twins.select_related("unit__policy")[:20]:
            text = (
                f"Ticket or bale {twin.reference} is also on policy {twin.unit.policy}, unit "
                f"{twin.unit.number}."
            )
            yield Check(
                Weight.NEEDS_EXPLAINING, text, f"{self.page}#production-{own[twin.reference].pk}"
            )

    def _acreage_paid_twice(self) -> Iterator[Check]:
        policy, land = self.file.policy, Q(pk__in=[])
        for line in self.lines:
            if line.farm:
                land |= Q(farm=line.farm, tract=line.tract, field=line.field)
        twins = AcreageLine.objects.exclude(farm="").filter(
            land,
            unit__policy__county=policy.county_id,
            unit__policy__crop_year=policy.crop_year,
            unit__claims__approved__gt=0,
        )
        for twin in (
            twins.exclude(unit__in=self.units).select_related("unit__policy").distinct()[:20]
        ):
            text = (
                f"{twin} has also been paid on under policy {twin.unit.policy}, unit "
                f"{twin.unit.number}."
            )
            yield Check(Weight.NEEDS_EXPLAINING, text, twin.unit.policy.get_absolute_url())

    def _consents(self) -> Iterator[Check]:
        for line in self.lines:
            for action, when in consents.acts_without_consent(self.records, line):
                text = f"{line} had no written consent on {day(when)} to {action.label.lower()}"
                if action == Action.REPLANT:
                    text += ". A replanting payment needs it (BP 13(a))."
                    claimed = self.claim.kind == ClaimKind.REPLANT
                    weight = Weight.NEEDS_EXPLAINING if claimed else Weight.NOTE
                else:
                    text, weight = (
                        f"{text}, so it counts at its guarantee (BP 14(d)(3)).",
                        Weight.NOTE,
                    )
                yield Check(weight, text, f"{self.page}#consents")

    def _signature(self) -> Iterator[Check]:
        signature, is_current = signatures.latest_signature(
            self.file, self.records, self.claim.unit
        )
        if not is_current:
            text = (
                "The figures changed after the insured signed."
                if signature
                else "The insured has not signed the figures."
            )
            yield Check(Weight.NOTE, text, reverse("sign", args=[self.claim.unit_id]))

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
        lots, harvest = self.reckoning.case.get("production", []), self.file.crop.harvest_key
        for keys in self.reckoning.case.get("lines", []):
            own = [lot for lot in lots if lot.get("line") == keys["id"]]
            whole = [
                e
                for e in own
                if e["kind"] == "appraised" and Decimal(e["acres"]) >= Decimal(keys["acres"])
            ]
            harvested = {
                e.get(harvest) for e in own if e["kind"] in ("harvested", "sold", "direct")
            }
            decided = "later_harvest" in keys or "potential" in keys
            if (
                any(e.get(harvest) in harvested and Decimal(e["per_acre"]) for e in whole)
                and not decided
            ):
                text = (
                    f"Field {keys['id']} is appraised in full and has a harvest too, and both "
                    "count. If the appraised crop was harvested later, say so in its findings "
                    "(BP 15(b))."
                )
                yield Check(Weight.NOTE, text, f"{self.page}#{keys['record']}")

    def _damage_outside_the_period(self) -> Iterator[Check]:
        if self.claim.kind == ClaimKind.PREVENTED:
            return
        for line in (line for line in self.lines if not line.prevented):
            standing = self.file.standing(line)
            for cause in self.dossiers.causes(self.claim):
                when, begins, ends = cause.occurred_on, standing.begins, standing.ends
                if when and ((begins and when < begins.date) or (ends and when > ends.date)):
                    text = (
                        f"{CAUSES[cause.code].name} on {day(when)} is outside the insurance "
                        f"period of field {line.label}."
                    )
                    yield Check(Weight.NOTE, text, f"{self.page}#line-{line.pk}")

    def _unusual_yield(self) -> Iterator[Check]:
        claim = self.claim
        if claim.yield_per_acre is None:
            return
        others = Claim.objects.filter(
            county=claim.county_id,
            crop_year=claim.crop_year,
            crop=claim.crop,
            yield_per_acre__isnull=False,
        ).exclude(pk=claim.pk)
        yields = list(
            others.order_by("-pk").values_list("yield_per_acre", flat=True)[:MOST_NEIGHBOURS]
        )
        if len(yields) < FEWEST_NEIGHBOURS:
            return
        usual, symbol = median(yields), self.file.crop.measure.symbol
        if abs(claim.yield_per_acre - usual) > usual * FAR_FROM_NEIGHBOURS:
            text = (
                f"Its yield of {trimmed(claim.yield_per_acre)} {symbol} an acre is far from the "
                "middle "
                f"of the county's {len(yields)} other claims, {trimmed(usual)}."
            )
            yield Check(Weight.NOTE, text)
