"""Checks of a claim against other units and policies: the same land, and the same tickets."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.urls import reverse

from appraisals import mirroring
from appraisals.models import Adjustment, Appraisal, ProductionRecord
from claims.dossier import Dossiers
from claims.models import Claim
from policies.models import AcreageLine, Unit, compiled
from policies.provisions.basic.case import Cause
from policies.provisions.basic.numbers import total
from policies.provisions.wording import percent, plural

from .weights import Check, Weight

MOST_SHOWN = 20


def is_same_land(line: AcreageLine, other: AcreageLine) -> bool:
    if line.shared_land_id and line.shared_land_id == other.shared_land_id:
        return True
    is_numbered_alike = (line.farm, line.tract, line.field) == (
        other.farm,
        other.tract,
        other.field,
    )
    return bool(line.farm) and is_numbered_alike


def _insured_elsewhere(
    county: int,
    year: int,
    own_units: list[int],
    shared_land: set[int],
    farms: set[str],
    tracts: set[str],
    fields: set[str],
) -> QuerySet[AcreageLine]:
    is_numbered_alike = Q(farm__in=farms, tract__in=tracts, field__in=fields) & ~Q(farm="")
    twins = AcreageLine.objects.filter(
        Q(shared_land__in=shared_land) | is_numbered_alike,
        unit__policy__county=county,
        unit__policy__crop_year=year,
    )
    ruled_out = Adjustment.objects.filter(
        line=OuterRef("pk"), part=None, kind=Adjustment.Kind.UNINSURABLE, struck_at=None
    )
    insured = twins.exclude(finding__acres=0).exclude(Exists(ruled_out))
    annotated = insured.exclude(unit__in=own_units).annotate(
        is_paid=Exists(Claim.objects.filter(unit=OuterRef("unit"), approved__gt=0)),
        true_share=Coalesce("finding__share", "share"),
    )
    return annotated.select_related("unit__policy", "practice").order_by("pk")


def _tickets_elsewhere(
    crop: str, year: int, own_units: list[int], numbers: list[str], buyers: set[str], holder: int
) -> QuerySet[ProductionRecord]:
    twins = ProductionRecord.objects.filter(
        Q(buyer__in=buyers) | Q(unit__policy__policyholder=holder),
        reference__in=numbers,
        struck_at=None,
        unit__policy__crop=crop,
        unit__policy__crop_year=year,
    )
    return twins.exclude(unit__in=own_units).select_related("unit__policy")[:MOST_SHOWN]


class OtherPolicies:
    def __init__(self, dossiers: Dossiers, claim: Claim) -> None:
        self.claim = claim
        self.records = dossiers.records
        self.file = dossiers.file(claim.unit)
        self.units = dossiers.units_of(claim)
        self.lines = dossiers.lines_of(claim)
        self.page = claim.unit.get_absolute_url()
        # Other insureds' units with a share of this very crop, where the shares fit together.
        self.companions: set[int] = set()

    def checks(self) -> Iterator[Check]:
        yield from self._land()
        yield from self._tickets_used_twice()
        for unit in self.units:
            is_linked = any(line.shared_land_id for line in self.file.lines[unit.pk])
            mirrors = mirroring.mirrors_of(unit) if is_linked else []
            yield from self._doubtful_copies(unit, mirrors)
            for mirror in mirrors:
                yield from self._not_copied(mirror)

    def _maybe_the_same_land(self) -> list[AcreageLine]:
        policy = self.file.policy
        return compiled.rows(
            _insured_elsewhere,
            policy.county_id,
            policy.crop_year,
            self.units,
            {line.shared_land_id for line in self.lines if line.shared_land_id},
            {line.farm for line in self.lines},
            {line.tract for line in self.lines},
            {line.field for line in self.lines},
        )

    def _is_a_share_of(self, line: AcreageLine, twin: AcreageLine) -> bool:
        """The same crop in the same planting period, insured by someone else."""
        ours = self.file.policy
        theirs = twin.unit.policy
        is_same_crop = ours.crop == theirs.crop and line.practice.period == twin.practice.period
        return is_same_crop and ours.policyholder_id != theirs.policyholder_id

    def _land(self) -> Iterator[Check]:
        twins = self._maybe_the_same_land()
        for line in self.lines:
            same = [twin for twin in twins if is_same_land(line, twin)]
            sharing = [twin for twin in same if self._is_a_share_of(line, twin)]
            shares: list[Decimal] = [twin.true_share for twin in sharing]  # type: ignore[attr-defined]
            whole = self.records.determined_share(line) + total(shares)
            if whole > 1:
                others = ", ".join(str(twin.unit.policy) for twin in sharing)
                text = (
                    f"{line} is also insured under policy {others}, and the shares come to "
                    f"{percent(whole)}. Determine the true share (BP 10), name each insured's "
                    "own part of the field, or find it not insurable for one who has no share."
                )
                yield Check(Weight.STOPS_APPROVAL, text, f"{self.page}#line-{line.pk}")
            else:
                self.companions.update(twin.unit_id for twin in sharing)
            for twin in same[:MOST_SHOWN]:
                if twin not in sharing and twin.is_paid:  # type: ignore[attr-defined]
                    policy = twin.unit.policy
                    text = (
                        f"{twin} has also been paid on under policy {policy}, unit "
                        f"{twin.unit.number}."
                    )
                    yield Check(Weight.NEEDS_EXPLAINING, text, policy.get_absolute_url())

    def _tickets_used_twice(self) -> Iterator[Check]:
        policy = self.file.policy
        records = [each for unit in self.units for each in self.records.production[unit.pk]]
        own = {each.reference: each for each in records if each.reference}
        if not own:
            return
        twins = compiled.rows(
            _tickets_elsewhere,
            policy.crop,
            policy.crop_year,
            [*self.units, *self.companions],
            list(own),
            {each.buyer for each in own.values() if each.buyer},
            policy.policyholder_id,
        )
        for twin in twins:
            text = (
                f"Ticket or bale {twin.reference} is also on policy {twin.unit.policy}, unit "
                f"{twin.unit.number}."
            )
            anchor = f"production-{own[twin.reference].pk}"
            yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.page}?record={anchor}#{anchor}")

    def _doubtful_copies(self, unit: Unit, mirrors: list[mirroring.Mirror]) -> Iterator[Check]:
        entries: list[Appraisal | ProductionRecord] = [
            *self.records.appraisals[unit.pk],
            *self.records.production[unit.pk],
        ]
        copies = [each for each in entries if each.copy_of_id]
        strays = [
            copy for copy in copies if not any(mirror.belongs_there(copy) for mirror in mirrors)
        ]
        if strays:
            text = (
                f"{plural(len(strays), 'record')} came from a companion policy whose land is no "
                "longer the same as this unit's. Strike out any that is of other land."
            )
            yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.page}#production")
        has_copied_loads = any(isinstance(each, ProductionRecord) for each in copies)
        if has_copied_loads and any(mirror.mixed() for mirror in mirrors):
            text = (
                "It has loads copied from a companion policy, and loads of its own that are mixed "
                "with other land. See that none counts twice."
            )
            yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.page}#production")

    def _not_copied(self, mirror: mirroring.Mirror) -> Iterator[Check]:
        """What a companion has on file that may bear on this claim too."""
        unit = mirror.source
        companion = mirror.target
        named = f"Companion policy {companion.policy}"
        if unshared := mirroring.Mirror(companion, unit).unshared():
            text = (
                f"{named} has {plural(len(unshared), 'production record')} not copied here, since "
                "loads of this land were mixed with other land. See that this unit counts its "
                "part, once."
            )
            yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.page}#production")
        for ours, theirs in mirror.pairs:
            # The yield is each insured's own.
            if theirs.misreported and ours.determined[:3] != theirs.determined[:3]:
                text = (
                    f"{named} was found to have another type, practice or planting date on {ours}."
                )
                yield Check(Weight.NEEDS_EXPLAINING, text, f"{self.page}#line-{ours.pk}")
        listed = {(each.code, each.avoidable) for each in self.records.causes[unit.pk]}
        for cause in companion.causes.order_by("pk"):
            said = Cause(code=cause.code, avoidable=cause.avoidable)
            is_uninsured = self.file.crop.rules.causes.exclusion(said, covers_revenue=True)
            if is_uninsured and (cause.code, cause.avoidable) not in listed:
                text = (
                    f"{named} has an uninsured cause that this claim lacks: {str(cause).lower()}."
                )
                yield Check(Weight.NEEDS_EXPLAINING, text, reverse("causes", args=[unit.pk]))
