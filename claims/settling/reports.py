"""The settlement report, the receipt for a notice, and the letter of denial."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet
from django.utils import timezone

from appraisals import drawing, tables
from appraisals.land import Land
from claims import cuttings
from claims.dossier import Dossiers
from claims.models import Approval, Claim, Deadline, Letter, Notice, Review, Settlement
from policies.book.records import elections_in_words
from policies.formats.facts import in_words
from policies.models import Office, Policy, Transfer, Unit, compiled
from policies.provisions.basic.case import ClaimKind, Plan
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.duties import NoticeKind, Party
from policies.provisions.basic.events import Events
from policies.provisions.basic.keys import CaseKeys
from policies.provisions.basic.worksheet import Cited, WorksheetJson
from policies.provisions.cases import cause_clauses
from policies.provisions.wording import clause, day, dollars, percent, trimmed
from policies.web import documents
from policies.web.documents import Block, Document

from . import exhibits, unit_checks
from .cases import reckon
from .changes import Change
from .letter_pages import letter_page
from .signing import how_signed


def settlement_report(
    dossiers: Dossiers, settlement: Settlement, approval: Approval | None = None
) -> Document:
    claim = settlement.claim
    sheet = settlement.worksheet
    file = dossiers.file(claim.unit)
    records = dossiers.records
    units = dossiers.units_of(claim)
    standing = "not approved"
    why_corrected = ""
    if claim.approved:
        why_corrected = claim.correction_reason or claim.remark
    bearing_units = file.units if settlement.case.get("allocated") else units
    struck_out = [
        f"{each}. Struck out by {each.struck_by}: {each.struck_because}"
        for each in dossiers.struck_adjustments(claim)
    ]
    land = Land(file, records, units)
    if approval:
        standing = f"approved {day(approval.approved_at.astimezone(file.policy.county.zone))}"
    return documents.document(
        f"Settlement report: {claim.get_kind_display().lower()}",
        f"Claim {claim.pk}, version {settlement.version}, {standing}",
        dossiers.office,
        headline(sheet, unpaid=claim.balance, approved=claim.approved),
        documents.facts("", [*documents.about_unit(units[0]), *_coverage(dossiers, settlement)]),
        documents.text("A later amendment", [unit_checks.amendment_notice(dossiers, claim)]),
        _causes(dossiers, settlement),
        *exhibits.blocks(settlement.weather),
        tables.events(file, units),
        cuttings.table(dossiers, units),
        _notices(dossiers, units),
        tables.acreage(file, records, units),
        *drawing.drawings(land),
        drawing.how_measured(land),
        tables.misreports(file, units),
        _late_reports(bearing_units),
        tables.inspections(records, units),
        tables.appraisals(file, records, units),
        tables.production(file, records, units),
        tables.conditions(file, units),
        _answers(dossiers, claim),
        tables.adjustments(dossiers.adjustments(claim)),
        documents.text("Adjustments that were struck out", struck_out),
        *documents.worksheet(sheet, settlement.case),
        *_changes(settlement, approval),
        documents.text("Remarks", [why_corrected, settlement.remarks]),
        *documents.statements(dossiers.office),
        _signatures(dossiers, settlement, approval),
    )


def headline(
    sheet: WorksheetJson, *, unpaid: Decimal = Decimal(0), approved: Decimal = Decimal(0)
) -> Block:
    """`approved` is what was approved before, and `unpaid` the rest to pay of it, or a debt."""
    due = Decimal(sheet["amount_due"])
    net = Decimal(sheet["net_payment"])
    if due < 0:
        return _lowered(-due, -net, max(unpaid, Decimal(0)))
    remarks = []
    if approved:
        remarks.append(f"{dollars(approved)} was approved before.")
    if net != due:
        remarks.append(f"{dollars(net)} after the premium owed is offset.")
    if net and unpaid < 0:
        remarks.append(f"{dollars(min(net, -unpaid))} of it is set against what was overpaid.")
    if due:
        label = "Amount due"
    elif approved:
        label = "Nothing more is due"
    else:
        label = "Nothing is due"
    return documents.amount(label, dollars(due), " ".join([*remarks, *still_to_come(sheet)]))


def still_to_come(sheet: WorksheetJson) -> Iterator[str]:
    if sheet["preliminary"]:
        yield "Preliminary, until the harvest price is released."
    if held := Decimal(sheet["withheld"]):
        yield f"{dollars(held)} more if the second crop has no loss."


def _lowered(by: Decimal, in_cash: Decimal, unpaid: Decimal) -> Block:
    overpaid = max(in_cash - unpaid, Decimal(0))
    remarks = []
    if overpaid and overpaid != by:
        remarks.append(f"The claim is lowered by {dollars(by)}.")
    if unpaid > in_cash:
        remarks.append(f"{dollars(unpaid - in_cash)} is left to pay.")
    if by != in_cash:
        remarks.append(f"{dollars(by - in_cash)} of premium is owed again.")
    if overpaid:
        return documents.amount("Overpayment to be repaid", dollars(overpaid), " ".join(remarks))
    return documents.amount("The claim is lowered by", dollars(by), " ".join(remarks))


def coverage_in_words(policy: Policy) -> str:
    level = f"{percent(policy.coverage_level)} coverage"
    if policy.provisions.insures_a_yield:
        level += f" at {percent(policy.price_percent)} of the price"
    if policy.catastrophic:
        level = "catastrophic"
    return ", ".join([Plan(policy.plan).label, level, *elections_in_words(policy)])


def _coverage(dossiers: Dossiers, settlement: Settlement) -> list[tuple[str, object]]:
    file = dossiers.file(settlement.claim.unit)
    sheet = settlement.worksheet
    policy = file.policy
    edition = file.crop.edition(sheet["edition"])
    claim = settlement.claim
    today = policy.county.today()
    facts: list[tuple[str, object]] = [
        ("Coverage", coverage_in_words(policy)),
        ("Edition", f"{edition.year} Crop Provisions ({edition.citation})"),
        ("Citations", "§ is the Crop Provisions; BP is the Basic Provisions of January 2025"),
        ("Assigned to", "; ".join(dossiers.assignees(claim.unit, today))),
        ("Successor", policy.policyholder.successor),
        *(("Transferred", _transfer(each)) for each in _transfers(dossiers, claim)),
        ("Claim signed", day(settlement.signed_on)),
        ("Signed by the assignee", claim.signed_by),
        ("Outcome", _outcome(settlement)),
    ]
    if claim.kind == ClaimKind.INDEMNITY:
        facts.append(("Guarantee", dollars(Decimal(sheet["guarantee"]))))
        facts.append(("Production to count", dollars(Decimal(sheet["production_value"]))))
    return facts


def _transfers(dossiers: Dossiers, claim: Claim) -> list[Transfer]:
    units = [None, *(unit.pk for unit in dossiers.units_of(claim))]
    approved = claim.unit.policy.transfers.exclude(approved_on=None).order_by("pk")
    return [each for each in approved if each.unit_id in units]


def _transfer(transfer: Transfer) -> str:
    assert transfer.counts_from
    return f"{transfer}, for a loss from {day(transfer.counts_from)} on (BP 28)"


def _outcome(settlement: Settlement) -> str:
    if settlement.claim.kind != ClaimKind.INDEMNITY or settlement.worksheet["preliminary"]:
        return ""
    again = ""
    if settlement.returns_on:
        again = f". We look again by {day(settlement.returns_on)}"
    return settlement.get_outcome_display() + again


def _causes(dossiers: Dossiers, settlement: Settlement) -> Block | None:
    case: CaseKeys = settlement.case
    rows = []
    for cause, cited in zip(case["causes"], cause_clauses(case), strict=True):
        code = CAUSES[cause["code"]]
        period = [when for when in (cause.get("date"), cause.get("until")) if when]
        part = f"{cause['percent']}%" if "percent" in cause else ""
        rows.append(
            [
                code.name,
                cause["code"],
                " to ".join(day(date.fromisoformat(when)) for when in period) or "Not stated",
                ", ".join(cause.get("lines", ["All"])),
                cited,
                part,
            ]
        )
    head = ["Cause", "Code", "Occurred", "Fields", "Clause", "Part"]
    return documents.table("Causes of loss", head, rows, numbers=[5])


def _answers(dossiers: Dossiers, claim: Claim) -> Block | None:
    if not any(dossiers.records.answers[unit.pk] for unit in dossiers.file(claim.unit).units):
        return None
    zone = claim.unit.policy.county.zone
    rows = [
        [each.question, each.words, f"{each.given_by}, {day(each.given_at.astimezone(zone))}"]
        for each in reckon(dossiers, claim, timezone.now()).asked.answered
    ]
    return documents.table("Questions answered", ["Question", "Answer", "By"], rows)


def _late_reports(units: list[Unit]) -> Block | None:
    rows = []
    for unit in units:
        if decision := unit.report_decision:
            rows.append([unit.number, decision, decision.made_by])
    return documents.table("Not reported in time (BP 6(f))", ["Unit", "Decision", "By"], rows)


def _changes(settlement: Settlement, approval: Approval | None) -> list[Block | None]:
    changes: list[Change] = settlement.changes
    rows = [
        [f"{change['when']}, {change['who']}", change["what"], change["ground"], change["effect"]]
        for change in changes
    ]
    head = ["When and by whom", "What", "Ground", "Effect"]
    reviews = Review.objects.filter(settlement__claim=settlement.claim).exclude(explanation="")
    explanations = []
    if approval and changes:
        explanations = [
            f"{review.reviewer}, on version {review.settlement.version}: {review.explanation}"
            for review in reviews.order_by("pk")
            if any(change["needs_explaining"] for change in review.settlement.changes)
        ]
    return [
        documents.table("What changed since the loss", head, rows),
        documents.text("Why it was approved", explanations),
    ]


def verdict(dossiers: Dossiers, deadline: Deadline) -> str:
    if deadline.state == Deadline.State.MET:
        return "Timely"
    if deadline.is_pending and not deadline.has_passed(timezone.now()):
        return "Not yet due"
    words = "Late" if deadline.met_at else "Not given"
    finding = dossiers.late_findings.get(deadline.pk)
    if finding:
        return f"{words}. {finding} ({finding.made_by})"
    return words


def _notices(dossiers: Dossiers, units: list[Unit]) -> Block | None:
    clock = Clock(units[0].policy.county.zone)
    rows = []
    for unit in units:
        owed = [
            each
            for each in dossiers.deadlines[unit.pk]
            if each.binding and each.party == Party.INSURED and each.state != each.State.VOID
        ]
        for deadline in owed:
            given = None
            if deadline.met_at and deadline.penalty:
                given = clock.shown(deadline.met_at)
            elif deadline.met_at:
                given = clock.shown(clock.day_of(deadline.met_at))
            title = f"{deadline.title} ({clause(deadline.clause)})"
            rows.append([title, clock.shown(deadline.latest), given, verdict(dossiers, deadline)])
        rows += [
            [str(notice), "", clock.shown(notice.received_at), "No deadline applies"]
            for notice in dossiers.notices[unit.pk]
            if notice.received_at and not any(each.notice_id == notice.pk for each in owed)
        ]
    return documents.table("Notices", ["Notice", "Timely until", "Given", "Timeliness"], rows)


def _reviews(settlement_id: int) -> QuerySet[Review]:
    return Review.objects.filter(settlement=settlement_id).select_related("reviewer").order_by("pk")


def _signatures(dossiers: Dossiers, settlement: Settlement, approval: Approval | None) -> Block:
    signed = how_signed(dossiers, settlement.claim, settlement.signed_on)
    strokes = signed.signature.strokes if signed.signature else []
    reviews = compiled.rows(_reviews, settlement) if approval else []
    reviewers = " and ".join(str(review.reviewer) for review in reviews)
    approved_by = f"Approved by {reviewers}" if reviews else ""
    return documents.signatures(
        ("Insured", signed.words, strokes),
        ("Adjuster", f"Submitted by {settlement.submitted_by}", []),
        ("Supervisor", approved_by, []),
    )


def notice_receipt(dossiers: Dossiers, notices: Sequence[Notice]) -> Document:
    first = notices[0]
    policy = first.unit.policy
    clock = Clock(first.unit.policy.county.zone)
    about = dict(documents.about_unit(first.unit))
    about["Unit"] = ", ".join(notice.unit.number for notice in notices)
    said = [
        ("Notice of", str(first)),
        ("Given by", f"{first.given_by}, {first.get_method_display().lower()}"),
        ("Received", first.received_at and clock.shown(first.received_at)),
        ("Entered", f"{clock.shown(first.entered_at)}, by {first.entered_by}"),
        ("Confirmed in writing", first.confirmed_at and clock.shown(first.confirmed_at)),
        ("Damage occurred", first.occurred_on and day(first.occurred_on)),
        ("Discovered", first.discovered and clock.shown(first.discovered)),
        ("Dates given", "; ".join(in_words(Events, first.stated))),
        ("Cause", first.causes_in_words),
        ("Acres affected", first.acres and trimmed(first.acres)),
        ("Intention", first.get_intention_display()),
        ("Remarks", first.remarks),
    ]
    ahead = _deadlines_ahead(dossiers, notices, clock)
    title = "Receipt for a notice" if first.received_at else "Draft of a notice"
    return documents.document(
        title,
        f"Policy {policy.number}",
        dossiers.office,
        documents.facts("", [*about.items(), *said]),
        documents.table(
            "What the insured must still do, and dates to know", ["What", "By", "Why"], ahead
        ),
        documents.text("At all times", _standing_duties(first), listed=True),
    )


def _deadlines_ahead(
    dossiers: Dossiers, notices: Sequence[Notice], clock: Clock
) -> list[list[str]]:
    rows = []
    for notice in notices:
        for deadline in dossiers.deadlines[notice.unit_id]:
            is_ahead = deadline.is_pending and not deadline.has_passed(timezone.now())
            if not is_ahead or deadline.party == Party.OFFICE:
                continue
            title = deadline.title
            if len(notices) > 1:
                title += f", unit {notice.unit.number}"
            why = f"{deadline.text} ({clause(deadline.clause)})"
            rows.append([title, clock.shown(deadline.due), why])
    return rows


def _standing_duties(notice: Notice) -> Iterator[str]:
    duties = notice.unit.policy.provisions.duties
    if notice.kind != NoticeKind.PREVENTED:
        yield "Keep caring for the crop, and protect it from more damage (BP 14(a))."
        sell = ", sell or store" if duties.consent_to_sell_or_store else ""
        yield (
            f"Get our written consent before you replant, destroy, abandon{sell} or make another "
            f"use of it ({clause(duties.consent_clause)})."
        )
    yield "Keep complete records of planting, harvest and sales for each unit (BP 14(e)(4))."


def denial_letter(review: Review, office: Office) -> Document:
    claim = review.settlement.claim
    reasons = [Cited(review.clause, review.reason)]
    today = claim.unit.policy.county.today()
    return letter_page(claim, Letter.Subject.DENIAL, reasons, today, office, review.reviewer)
