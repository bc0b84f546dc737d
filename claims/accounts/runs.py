"""Paying many claims at once, and the file of it for the accounts department."""

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from itertools import count

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from claims.models import Claim, PaymentRun, Posting
from policies.models import User
from policies.models.locks import lock_accounts

from . import payments
from .entries import load_accounts
from .plans import Order, Plan
from .vouchers import Act, Item, Voucher

MOST_IN_A_RUN = 100
HEADINGS = [
    "Date",
    "Number",
    "Payee",
    "Address",
    "Amount",
    "Of which interest",
    "Policyholder",
    "Policy",
    "Unit",
    "Claim",
    "Reversed on",
]


def _holders(claims: Sequence[Claim]) -> set[int]:
    return {claim.unit.policy.policyholder_id for claim in claims}


def is_plain(plan: Plan) -> bool:
    """Whether a plan can go in a run. One with a warning or a question is paid from its page."""
    return not plan.warnings and not plan.problems


def plans_for(claims: Sequence[Claim], paid_on: date) -> list[Plan]:
    """Plan the claims in order, so that a debt is offset once, by the first plan that is plain."""
    accounts = load_accounts(_holders(claims))
    plans = []
    for claim in claims:
        account = accounts[claim.unit.policy.policyholder_id]
        before = list(account.vouchers)
        plan = Plan(account, account.claims[claim.pk], Order(paid_on))
        plans.append(plan)
        if not is_plain(plan):
            account.vouchers = before
    return plans


def _numbers(first: str) -> Iterator[str]:
    found = re.fullmatch(r"(.{0,40}?)([0-9]{1,18})", first)
    if not found:
        raise ValidationError({"first_number": "Give one that ends in digits, such as 10041."})
    prefix, digits = found.groups()
    return (f"{prefix}{number:0{len(digits)}}" for number in count(int(digits)))


@transaction.atomic
def pay_many(
    claims: Sequence[Claim],
    *,
    paid_on: date,
    first_number: str,
    by: User,
    shown: Collection[str] | None = None,
) -> tuple[PaymentRun, list[Plan]]:
    """All of them or none. `shown` holds the digests of the plans that the payer saw."""
    numbers = _numbers(first_number)
    lock_accounts(_holders(claims))
    run = PaymentRun.objects.create(paid_on=paid_on, made_by=by)
    plans = []
    for claim in claims:
        (plan,) = plans_for([claim], paid_on)
        try:
            payments.check(plan)
        except ValidationError as error:
            raise ValidationError([f"{claim}: {each}" for each in error.messages]) from None
        if not is_plain(plan):
            raise ValidationError(f"{claim} must be paid from its own page. {plan.warnings[0]}")
        if shown is not None and not any(plan.was_shown_as(digest) for digest in shown):
            raise payments.NotAsShownError
        references = {each.posting.transfer_id: next(numbers) for each in plan.checks}
        payments.carry_out(plan, references=references, by=by, run=run)
        plans.append(plan)
    return run, plans


def checks_among(postings: QuerySet[Posting]) -> list[Voucher]:
    checks = postings.filter(act=Act.PAYMENT).order_by("pk").prefetch_related("entries")
    named = checks.select_related("claim__unit__policy", "policyholder", "reversal")
    return [Voucher(each, list(each.entries.all())) for each in named]


def as_rows(checks: list[Voucher]) -> Iterator[list[object]]:
    yield list(HEADINGS)
    for check in checks:
        posting = check.posting
        unit = check.posting.claim.unit
        reversal = getattr(posting, "reversal", None)
        reversed_on = reversal.on if reversal else None
        yield [
            posting.on,
            posting.reference,
            posting.payee,
            posting.address,
            check.cash,
            check.sum(Item.INTEREST),
            posting.policyholder.name,
            unit.policy.number,
            unit.number,
            posting.claim_id,
            reversed_on,
        ]
