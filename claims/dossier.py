"""Everything on file about some policies: what was insured, found, notified and approved."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Case, Q, QuerySet, When, prefetch_related_objects

from appraisals.models import Adjustment, CauseOfLoss
from appraisals.pieces import Piece, damage_of, pieces_of
from appraisals.records import FieldRecords
from policies.book import payees
from policies.book.determining import Timeliness, timeliness
from policies.book.records import PolicyFile, grouped, load_files
from policies.models import AcreageLine, Assignment, ClosingDay, Office, Unit
from policies.models.compiled import Batch
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.damage import Damage
from policies.provisions.basic.story import EventKind
from policies.provisions.basic.worksheet import Worksheet

from .models import Approval, Claim, Deadline, Entry, LateFinding, Letter, Notice, Payment


@dataclass
class Dossiers:
    """Some policies' records, in memory. `notices`, `claims` and `deadlines` go by unit id."""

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
    # By claim id, the lines of the last approved settlement, where units were combined in it.
    paid_together: dict[int, set[str]] = field(default_factory=dict)
    # By claim id, what it has paid toward the premium of any of its holder's policies.
    premium_borne: dict[int, Decimal] = field(default_factory=dict)
    assignments: dict[int, list[Assignment]] = field(default_factory=dict)  # by policy id
    letters: dict[int, list[Letter]] = field(default_factory=dict)  # by claim id
    # By unit id: how many of its prevented acres qualify, which its neighbours' claims need.
    prevented_sheets: dict[int, Worksheet | None] = field(default_factory=dict)
    # By claim id: the text of the case that was last settled, and its worksheet.
    last_settled: dict[int, tuple[str, Worksheet]] = field(default_factory=dict)
    _timeliness: dict[int, tuple[Timeliness, date | None]] = field(default_factory=dict)
    _pieces: dict[tuple[object, ...], list[Piece]] = field(default_factory=dict)

    def file(self, unit: Unit) -> PolicyFile:
        return self.files[unit.policy_id]

    def own(self, unit: Unit) -> Unit:
        """The loaded copy of a unit."""
        return self.file(unit).unit(unit.pk)

    def claim(self, claim: Claim) -> Claim:
        """The loaded copy of a claim."""
        return next(each for each in self.claims[claim.unit_id] if each.pk == claim.pk)

    def units_of(self, claim: Claim) -> list[Unit]:
        """The units that a claim settles, with its lead unit first."""
        if claim.kind == ClaimKind.INDEMNITY and not self.carrier_of(claim):
            return self.file(claim.unit).settled_together(claim.unit)
        return [self.own(claim.unit)]

    def lines_of(self, claim: Claim) -> list[AcreageLine]:
        lines = self.file(claim.unit).lines
        return [line for unit in self.units_of(claim) for line in lines[unit.pk]]

    def carrier_of(self, claim: Claim) -> Unit | None:
        """For an indemnity that was approved apart, the unit that its own has since joined."""
        unit = self.own(claim.unit)
        if claim.kind == ClaimKind.INDEMNITY and claim.was_approved and unit.combined_with_id:
            return self.file(unit).unit(unit.combined_with_id)
        return None

    def claims_covering(self, unit: Unit) -> list[Claim]:
        """The claims that settle a unit's losses: its own, or the indemnity of its lead unit."""
        together = self.file(unit).settled_together(unit)
        claims = [claim for each in together for claim in self.claims[each.pk]]
        return [claim for claim in claims if claim.unit_id == unit.carrier_id(claim.kind)]

    def pieces(self, units: list[Unit], *, divided: bool = True) -> list[Piece]:
        key = (divided, *(unit.pk for unit in units))
        if key not in self._pieces:
            self._pieces[key] = pieces_of(self.file(units[0]), self.records, units, divided=divided)
        return self._pieces[key]

    def pieces_on(self, unit: Unit) -> list[Piece]:
        """A unit's pieces, with their part in the records of the units that are settled with it."""
        together = self.pieces(self.file(unit).settled_together(unit))
        return [piece for piece in together if piece.line.unit_id == unit.pk]

    def forget(self) -> None:
        """Drop what was worked out from the records, after they were changed in memory."""
        self._pieces.clear()
        self._timeliness.clear()
        self.prevented_sheets.clear()
        for file in self.files.values():
            file.forget()

    def clock(self, unit: Unit) -> Clock:
        return Clock(unit.policy.county.zone, self.closing_days)

    def timeliness(self, unit: Unit) -> tuple[Timeliness, date | None]:
        """How timely a unit's acreage report was. Cached, as each claim asks it of every unit."""
        if unit.pk not in self._timeliness:
            self._timeliness[unit.pk] = timeliness(self.file(unit), unit, self.clock(unit))
        return self._timeliness[unit.pk]

    def assignees(self, unit: Unit, on: date) -> list[str]:
        return payees.assignees(unit.policy, self.assignments.get(unit.policy_id, []), on)

    def payee(self, unit: Unit) -> str:
        """Whose names a check would bear today."""
        policy = unit.policy
        assignments = self.assignments.get(unit.policy_id, [])
        return payees.jointly(payees.joint_payees(policy, assignments, policy.county.today()))

    def adjustments(self, claim: Claim) -> list[Adjustment]:
        made = [each for unit in self.units_of(claim) for each in self.records.adjustments[unit.pk]]
        return [each for each in made if each.claim_kind in ("", claim.kind)]

    def struck_adjustments(self, claim: Claim) -> list[Adjustment]:
        own = {unit.pk for unit in self.units_of(claim)}
        made = [each for each in self.records.struck_adjustments if each.unit_id in own]
        return [each for each in made if each.claim_kind in ("", claim.kind)]

    def indemnity_claim(self, unit: Unit) -> Claim:
        return self.claim_on(unit, ClaimKind.INDEMNITY)

    def claim_on(self, unit: Unit, kind: ClaimKind) -> Claim:
        """The unit's claim, or else an unsaved one, to work out what it would come to."""
        own = (each for each in self.claims[unit.pk] if each.kind == kind)
        return next(own, None) or Claim(unit=unit, kind=kind.value)

    def answer(self, unit: Unit, key: str) -> str:
        return next((each.value for each in self.records.answers[unit.pk] if each.key == key), "")

    def causes(self, claim: Claim) -> list[CauseOfLoss]:
        """The causes on the claim's lead unit, and any others on the units combined with it."""
        found: list[CauseOfLoss] = []
        for unit in self.units_of(claim):
            listed = set(map(self._as_told, found))
            own = self._causes_on(unit, ClaimKind(claim.kind))
            found += [cause for cause in own if self._as_told(cause) not in listed]
        return found

    def _as_told(self, cause: CauseOfLoss) -> Damage:
        """A cause without its id. One notice gives each unit a cause that differs only in that."""
        return replace(damage_of(self.records, cause), record=0)

    def _causes_on(self, unit: Unit, kind: ClaimKind) -> list[CauseOfLoss]:
        """A replanting and an indemnity share their causes until each has some of its own."""
        causes = self.records.causes[unit.pk]
        own = [cause for cause in causes if cause.claim_kind is kind]
        if own or kind is ClaimKind.PREVENTED:
            return own
        others = [cause for cause in causes if not cause.prevented_planting]
        if kind is ClaimKind.INDEMNITY:
            return others
        earlier = [each for each in others if self.precedes_replanting(unit, each.known_by)]
        return earlier or others

    def precedes_replanting(self, unit: Unit, when: date | None) -> bool:
        events = self.file(unit).events[unit.pk]
        replanted = [event.on for event in events if event.kind == EventKind.REPLANTED]
        return not when or not replanted or when <= max(replanted)


def load_dossiers(policy_ids: Collection[int], *, after: Batch | None = None) -> Dossiers:
    files = load_files(policy_ids, after=after)
    return _with_claims(files, FieldRecords(files.values()))


def with_claims_read_again(dossiers: Dossiers) -> Dossiers:
    """Reload claims, their money and their letters, but keep what was insured and found."""
    dossiers.forget()
    fresh = _with_claims(dossiers.files, dossiers.records)
    fresh.last_settled = dossiers.last_settled
    return fresh


def _with_claims(files: dict[int, PolicyFile], records: FieldRecords) -> Dossiers:
    units = {unit.pk: unit for file in files.values() for unit in file.units}
    with Batch() as batch:
        notices = batch.rows(lambda ids: Notice.objects.filter(unit__in=ids).order_by("pk"), units)
        claims = batch.rows(lambda ids: Claim.objects.filter(unit__in=ids).order_by("pk"), units)
        deadlines = batch.rows(
            lambda ids: Deadline.objects.filter(unit__in=ids).order_by("due", "pk"), units
        )
        letters = batch.rows(_letters, units)
        assignments = batch.rows(
            lambda ids: Assignment.objects.filter(policy__in=ids).order_by("pk"), files
        )
        offices = batch.rows(lambda: Office.objects.filter(pk=1))
        closed = batch.rows(lambda: ClosingDay.objects.values_list("date", flat=True))
    rows: list[Notice | Claim | Deadline] = [*notices, *claims, *deadlines]
    for row in rows:
        row.unit = units[row.unit_id]
    office = offices[0] if offices else Office.current()
    dossiers = Dossiers(
        office=office,
        closing_days=frozenset(closed),
        files=files,
        records=records,
        notices=grouped(notices, "unit_id"),
        claims=grouped(claims, "unit_id"),
        deadlines=grouped(deadlines, "unit_id"),
        late_findings={},
        payments=defaultdict(list),
        premium_offsets=defaultdict(Decimal),
        premium_borne=defaultdict(Decimal),
        assignments=grouped(assignments, "policy_id"),
        letters=grouped(letters, "claim_id"),
    )
    _add_decisions(dossiers, claims, deadlines)
    return dossiers


def _add_decisions(dossiers: Dossiers, claims: list[Claim], deadlines: list[Deadline]) -> None:
    """Findings on lateness, approvals and money. Most files have none, and are not asked."""
    with_penalty = [each for each in deadlines if each.penalty and each.state != each.State.MET]
    approved = [claim for claim in claims if claim.was_approved]
    owing = [pk for pk, file in dossiers.files.items() if file.policy.premium_owed]
    with Batch() as batch:
        findings = batch.rows(_late_findings, with_penalty) if with_penalty else []
        payments = batch.rows(_payments, approved) if approved else []
        settled_lines = batch.rows(_lines_settled_together, approved) if approved else []
        premiums = batch.rows(_premium_entries, owing, approved) if owing or approved else []
    prefetch_related_objects(findings, "fields")
    dossiers.late_findings = {finding.deadline_id: finding for finding in findings}
    dossiers.payments = grouped(payments, "claim_id")
    for claim_id, lines in settled_lines:
        dossiers.paid_together[claim_id] = {line["record"] for line in lines or []}
    for policy_id, claim_id, amount in premiums:
        dossiers.premium_offsets[policy_id] -= amount
        dossiers.premium_borne[claim_id] -= amount


def _letters(units: list[int]) -> QuerySet[Letter]:
    return Letter.objects.filter(claim__unit__in=units).defer("content").order_by("pk")


def _late_findings(deadlines: list[int]) -> QuerySet[LateFinding]:
    return LateFinding.objects.filter(deadline__in=deadlines).select_related("made_by")


def _payments(claims: list[int]) -> QuerySet[Payment]:
    return Payment.objects.filter(claim__in=claims).order_by("pk")


def _lines_settled_together(claims: list[int]) -> QuerySet[Approval, tuple[int, Any]]:
    """Each approved settlement's lines, the latest last. None where no units were combined."""
    lines = Case(When(settlement__case__has_key="combined_units", then="settlement__case__lines"))
    approvals = Approval.objects.filter(settlement__claim__in=claims)
    return approvals.order_by("settlement__version").values_list("settlement__claim", lines)


def _premium_entries(policies: list[int], claims: list[int]) -> QuerySet[Entry, Any]:
    """What was paid toward these policies' premium, and what these claims paid toward any."""
    paid = Q(policy__in=policies) | Q(claim__in=claims, item=Entry.Item.PREMIUM)
    return Entry.objects.filter(paid).values_list("policy", "claim", "amount")
