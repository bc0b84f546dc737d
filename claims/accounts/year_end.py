"""Two exports for the end of a year. Neither is a government form."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.db.models import QuerySet, Sum

from claims.models import Claim, Entry, Outcome, Settlement
from policies.models import AcreageLine, Policyholder
from policies.provisions import CaseError, settle
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.numbers import NO_DOLLARS

from .vouchers import Act, Item

Row = list[object]
TOTALS = [
    "Calendar year",
    "Payee",
    "Policyholder",
    "Last four of the policyholder's tax number",
    "Paid on claims",
    "Interest paid",
    "Paid in all",
    "Offset against premium",
    "Offset against debts",
    "Repaid to us",
]
PRODUCTION = [
    "Crop year",
    "Policyholder",
    "Policy",
    "State",
    "County",
    "Crop",
    "Unit",
    "Type",
    "Practice",
    "Acres",
    "Harvested",
    "Appraised",
    "Produced in all",
    "Measure",
    "Assigned, and not produced",
    "Acres counted at their guarantee",
    "Claim",
    "Remark",
]


def totals_paid(holders: QuerySet[Policyholder], year: int) -> Iterator[Row]:
    """A row for each payee. What was reversed is in no year, and offsets are the insured's own."""
    entries = Entry.objects.filter(
        posting__policyholder__in=holders, posting__on__year=year, posting__reversal=None
    ).exclude(posting__act=Act.REVERSAL)
    holder = (f"posting__policyholder__{name}" for name in ("name", "pk", "tax_last_four"))
    sums = entries.values_list(*holder, "posting__payee", "item").annotate(Sum("amount"))
    by_payee: dict[tuple[str, int, str, str], dict[str, Decimal]] = defaultdict(
        lambda: defaultdict(lambda: NO_DOLLARS)
    )
    for name, pk, tax_number, payee, item, amount in sums.order_by():
        if item in (Item.PAID, Item.INTEREST):
            by_payee[name, pk, tax_number, payee][item] += amount
        elif item == Item.REPAID:
            by_payee[name, pk, tax_number, payee or name][item] += amount
        elif item in (Item.PREMIUM, Item.OFFSET):
            by_payee[name, pk, tax_number, name][item] += amount
    yield list(TOTALS)
    for (name, _, tax_number, payee), amounts in sorted(by_payee.items()):
        paid = NO_DOLLARS - amounts[Item.PAID]
        interest = amounts[Item.INTEREST]
        offsets = [NO_DOLLARS - amounts[Item.PREMIUM], NO_DOLLARS - amounts[Item.OFFSET]]
        yield [
            year,
            payee,
            name,
            tax_number,
            paid - interest,
            interest,
            paid,
            *offsets,
            amounts[Item.REPAID],
        ]


def production(holders: QuerySet[Policyholder], crop_year: int) -> Iterator[Row]:
    """From each indemnity's last approved settlement (BP 3(f)(6)), before the insured's share."""
    approved = Settlement.objects.filter(
        approval__isnull=False,
        claim__kind=ClaimKind.INDEMNITY,
        claim__crop_year=crop_year,
        claim__voided_on=None,
        claim__unit__policy__policyholder__in=holders,
    )
    last = approved.order_by("claim", "-version").distinct("claim").defer("report")
    named = last.select_related("claim__unit__policy__policyholder", "claim__unit__policy__county")
    yield list(PRODUCTION)
    for settlement in named.iterator(chunk_size=200):
        is_final = settlement.outcome != Outcome.SO_FAR
        if is_final and settlement.claim.unit.policy.provisions.insures_a_yield:
            yield from _produced(settlement)


def _produced(settlement: Settlement) -> Iterator[Row]:
    claim = settlement.claim
    case = settlement.case
    policy = claim.unit.policy
    about = [
        policy.crop_year,
        policy.policyholder.name,
        policy.number,
        policy.county.state,
        policy.county.name,
        policy.provisions.name,
        ", ".join(case.get("combined_units", [claim.unit.number])),
    ]
    try:
        sheet = settle(case)
    except CaseError as error:
        blanks = [None] * (len(PRODUCTION) - len(about) - 2)
        yield [*about, *blanks, claim.pk, f"Take it from the report. {error}"]
        return
    is_the_same = sheet.production_value == Decimal(settlement.worksheet["production_value"])
    remarks = []
    if not is_the_same:
        remarks.append("Today's rules count it otherwise than its report does.")
    if claim.state not in Claim.SETTLED:
        remarks.append("A correction is under way.")
    records = {line["type"]: line["record"].removeprefix("line-") for line in case["lines"]}
    lines = AcreageLine.objects.select_related("type", "practice", "misreport")
    for name, made in sheet.produced.items():
        line = lines.filter(pk=records.get(name, 0)).first()
        grown = [name, None]
        if line:
            grown = [str(line.determined.type), str(line.determined.practice)]
        yield [
            *about,
            *grown,
            made.acres,
            made.harvested,
            made.appraised,
            made.harvested + made.appraised,
            policy.provisions.measure.symbol,
            made.assigned,
            made.acres_at_guarantee,
            claim.pk,
            " ".join(remarks),
        ]


EXPORTS = {"paid": totals_paid, "production": production}
