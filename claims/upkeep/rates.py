"""Warning the administrators of an interest rate that a payment is about to need."""

from datetime import date, timedelta

from django.db.models import Min
from django.db.models.functions import Least
from django.utils import timezone

from claims.deadlines.reminders import Messenger
from claims.models import Claim
from policies.office.settings import interest_rates
from policies.provisions.basic.interest import first_day_of_interest, half_year_after, half_year_of
from policies.provisions.wording import day

WARNING = timedelta(days=30)


def missing_rates() -> list[date]:
    """Of the half-years begun so far, those that an unpaid claim needs now or within 30 days."""
    unpaid = Claim.objects.filter(balance__gt=0)
    signed = unpaid.aggregate(first=Min(Least("first_signed_on", "signed_on")))["first"]
    today = timezone.localdate()
    if not signed or first_day_of_interest(signed) > today + WARNING:
        return []
    known = interest_rates()
    missing = []
    half_year = half_year_of(first_day_of_interest(signed))
    while half_year <= today:
        if half_year not in known:
            missing.append(half_year)
        half_year = half_year_after(half_year)
    return missing


def warn_of_missing_rates() -> None:
    messenger = Messenger()
    for half_year in missing_rates():
        messenger.tell_administrators(
            key=f"rate:{half_year}",
            subject=f"Enter the interest rate from {day(half_year)}",
            text="A claim is unpaid near or past its 60th day. It cannot be paid late without the "
            "Treasury's rate for that half-year (BP 26).",
        )
    messenger.store()
