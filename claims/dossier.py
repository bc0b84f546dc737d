"""Everything on file about some policies: what was insured, found, notified and approved."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from appraisals.models import CauseOfLoss
from appraisals.records import FieldRecords
from policies.book.records import PolicyFile, grouped, load_files
from policies.models import Office, Unit
from policies.office.settings import closing_days
from policies.provisions.basic.case import ClaimKind

from .models import Approval, Claim, Deadline, LateFinding, Notice, Payment


@dataclass
class Dossiers:
    """`notices`, `claims` and `deadlines` go by unit id."""

    office: Office
    closing_days: frozenset[date]
    files: dict[int, PolicyFile]
    records: FieldRecords
    notices: dict[int, list[Notice]]
    claims: dict[int, list[Claim]]
    deadlines: dict[int, list[Deadline]]
    late_findings: dict[int, LateFinding]  # by deadline id
    payments: dict[int, list[Payment]]  # by claim id
    premium_offsets: dict[int, Decimal]  # by policy id

    def file(self, unit: Unit) -> PolicyFile:
        return self.files[unit.policy_id]

    def own(self, unit: Unit) -> Unit:
        """The loaded copy of a unit."""
        return self.file(unit).unit(unit.pk)

    def claim(self, claim: Claim) -> Claim:
        """The loaded copy of a claim."""
        return next(each for each in self.claims[claim.unit_id] if each.pk == claim.pk)

    def units_of(self, claim: Claim) -> list[Unit]:
        if claim.kind == ClaimKind.INDEMNITY:
            return self.file(claim.unit).settled_together(claim.unit)
        return [self.own(claim.unit)]

    def claims_covering(self, unit: Unit) -> list[Claim]:
        return [
            claim
            for each in self.file(unit).settled_together(unit)
            for claim in self.claims[each.pk]
            if claim.unit_id == unit.carrier_id(claim.kind)
        ]

    def causes(self, claim: Claim) -> list[CauseOfLoss]:
        """Those of the unit that carries the claim, or else of the first combined with it."""
        prevented = claim.kind == ClaimKind.PREVENTED
        for unit in self.units_of(claim):
            if found := [
                e for e in self.records.causes[unit.pk] if e.prevented_planting == prevented
            ]:
                return found
        return []


def load_dossiers(policy_ids: Collection[int]) -> Dossiers:
    files = load_files(policy_ids)
    units = {unit.pk: unit for file in files.values() for unit in file.units}
    ids = list(units)
    notices = list(Notice.objects.filter(unit__in=ids).order_by("pk"))
    claims = list(Claim.objects.filter(unit__in=ids).order_by("pk"))
    deadlines = list(Deadline.objects.filter(unit__in=ids).order_by("due", "pk"))
    rows: list[Notice | Claim | Deadline] = [*notices, *claims, *deadlines]
    for row in rows:
        row.unit = units[row.unit_id]
    with_penalty = [each.pk for each in deadlines if each.penalty and each.state != each.State.MET]
    findings = LateFinding.objects.filter(deadline__in=with_penalty).select_related("made_by")
    approved = {claim.pk: claim for claim in claims if claim.days_to_settle is not None}
    offsets: dict[int, Decimal] = defaultdict(Decimal)
    approvals = Approval.objects.filter(settlement__claim__in=list(approved))
    for claim_id, offset in approvals.values_list("settlement__claim", "premium_offset"):
        offsets[approved[claim_id].unit.policy_id] += offset
    return Dossiers(
        office=Office.current(),
        closing_days=closing_days(),
        files=files,
        records=FieldRecords(files.values()),
        notices=grouped(notices, "unit_id"),
        claims=grouped(claims, "unit_id"),
        deadlines=grouped(deadlines, "unit_id"),
        late_findings={finding.deadline_id: finding for finding in findings},
        payments=grouped(
            Payment.objects.filter(claim__in=list(approved)).order_by("pk"), "claim_id"
        ),
        premium_offsets=offsets,
    )
