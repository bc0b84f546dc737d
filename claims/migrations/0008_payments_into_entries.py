"""Each approval and payment so far becomes entries, and each denial a letter with its last day."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta
from django.db import migrations

NAMES = ("unit__policy__county", "unit__policy__policyholder")


def day_of(moment: datetime, claim: Any) -> date:
    return moment.astimezone(ZoneInfo(claim.unit.policy.county.time_zone)).date()


class Books:
    """Of one claim."""

    def __init__(self, apps: Any, claim: Any) -> None:
        self.postings = apps.get_model("claims", "Posting").objects
        self.entries = apps.get_model("claims", "Entry").objects
        self.claim, self.policy = claim, claim.unit.policy
        self.balance = Decimal(0)

    def post(self, entries: Iterator[tuple[str, Decimal, str]], **columns: Any) -> Any:
        holder = self.policy.policyholder_id
        posting = self.postings.create(policyholder_id=holder, claim=self.claim, **columns)
        for item, amount, text in entries:
            if amount:
                self.balance += amount
                self.entries.create(
                    posting=posting,
                    claim=self.claim,
                    item=item,
                    amount=amount,
                    text=text,
                    policy=self.policy if item == "premium" else None,
                )
        return posting

    def approved(self, payment: Any) -> Iterator[tuple[str, Decimal, str]]:
        version = payment.approval.settlement.version
        yield "approved", payment.amount + payment.premium_offset, f"Approved, in version {version}"
        premium = f"Premium on policy {self.policy.number}, offset (BP 2(e))"
        yield "premium", -payment.premium_offset, premium

    def paid(self, payment: Any) -> Iterator[tuple[str, Decimal, str]]:
        yield "interest", payment.interest, f"Interest (BP 26). {payment.interest_arithmetic}"
        if payment.amount > 0:
            yield "paid", -(payment.amount + payment.interest), f"Paid to {payment.payee}"
        else:
            yield "repaid", -payment.amount, "Repaid by the insured (BP 24)"

    def enter(self, payment: Any) -> Any:
        approval = payment.approval
        approved = self.post(
            self.approved(payment),
            act="approval",
            on=payment.agreed_on
            if payment.amount >= 0
            else day_of(approval.approved_at, self.claim),
            payee=payment.payee,
            made_by_id=approval.approved_by_id,
            made_at=approval.approved_at,
        )
        if payment.paid_on and payment.amount:
            self.post(
                self.paid(payment),
                act="payment" if payment.amount > 0 else "repayment",
                on=payment.paid_on,
                payee=payment.payee if payment.amount > 0 else "",
                principal=max(payment.amount, 0),
                reference=payment.reference,
                remark=payment.interest_arithmetic,
                made_by_id=payment.recorded_by_id,
            )
        return approved


def mark(apps: Any, unit_ids: list[int]) -> None:
    units = apps.get_model("policies", "Unit").objects.filter(pk__in=unit_ids)
    units.update(changed=True, change_reason="Windrow was upgraded")


def enter_payments(apps: Any, schema_editor: Any) -> None:
    claims, payments = (apps.get_model("claims", name).objects for name in ("Claim", "Payment"))
    netted = []
    with_payments = claims.filter(pk__in=payments.values("claim")).select_related(*NAMES)
    for claim in with_payments.order_by("pk").iterator(chunk_size=500):
        own = payments.filter(claim=claim).select_related("approval__settlement")
        unread = ("approval__pdf", "approval__report", "approval__settlement__report")
        rows, books = list(own.defer(*unread).order_by("pk")), Books(apps, claim)
        last = [books.enter(row) for row in rows][-1]
        # One that was to be paid and one that was to be recovered are now a single balance.
        for row in rows:
            if not row.paid_on and row.amount * books.balance <= 0:
                row.paid_on, row.reference = last.on, "Set against a correction"
                row.save(update_fields=["paid_on", "reference"])
                netted.append(claim.unit_id)
        claims.filter(pk=claim.pk).update(balance=books.balance)
        if claim.state == "approved" and not books.balance:
            claims.filter(pk=claim.pk).update(state="paid" if claim.approved else "closed")
    mark(apps, netted)


def keep_denials(apps: Any, schema_editor: Any) -> None:
    denials = apps.get_model("claims", "Review").objects.filter(decision="denied")
    letters, units = apps.get_model("claims", "Letter").objects, []
    for review in denials.select_related("settlement__claim__unit__policy__county").order_by("pk"):
        claim = review.settlement.claim
        dated = day_of(review.made_at, claim)
        letters.create(
            claim=claim,
            subject="denial",
            dated=dated,
            clause=review.clause,
            reason=review.reason,
            arbitration_by=dated + relativedelta(years=1),
            content=review.letter,
            signed_by_id=review.reviewer_id,
        )
        units.append(claim.unit_id)
    mark(apps, units)


class Migration(migrations.Migration):
    dependencies = [("claims", "0007_accounts"), ("policies", "0005_accounts")]

    operations = [
        migrations.RunPython(enter_payments, migrations.RunPython.noop),
        migrations.RunPython(keep_denials, migrations.RunPython.noop),
    ]
