"""The office's own settings and calendar, and the units that a change to them touches."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.formats.facts import as_validation_error
from policies.models import ClosingDay, County, EditionPin, InterestRate, Office, Unit, compiled
from policies.models.attribution import attributed
from policies.models.locks import mark_changed
from policies.provisions import CROPS, CaseError
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.interest import half_year_of
from policies.provisions.basic.treasury_rates import PUBLISHED

TIMING = ("immediate_hours", "first_contact_hours", "inspection_days")
REMINDERS = ("reminder_hours", "reminder_days")


def closing_days() -> frozenset[date]:
    return frozenset(compiled.rows(lambda: ClosingDay.objects.values_list("date", flat=True)))


def clock_of(county: County) -> Clock:
    return Clock(county.zone, closing_days())


def interest_rates() -> dict[date, Decimal]:
    """The office's own come before those that Windrow is shipped with."""
    percents = {starts: rate.percent for starts, rate in PUBLISHED.items()}
    percents |= {rate.starts: rate.percent for rate in InterestRate.objects.all()}
    return {starts: percent / 100 for starts, percent in percents.items()}


@transaction.atomic
def save_office(office: Office) -> None:
    before = Office.current()
    office.save()
    if any(getattr(before, name) != getattr(office, name) for name in TIMING + REMINDERS):
        unsettled = Unit.objects.filter(finally_adjusted_on=None)
        mark_changed(unsettled, "The office's settings were changed")


def _touch(entry: ClosingDay | EditionPin | InterestRate) -> None:
    if isinstance(entry, ClosingDay):
        years = (entry.date.year - 1, entry.date.year + 1)
        units = Unit.objects.filter(policy__crop_year__range=years)
        mark_changed(units, "The office's closing days were changed")
    elif isinstance(entry, EditionPin):
        units = Unit.objects.filter(
            policy__crop=entry.crop,
            policy__crop_year=entry.crop_year,
            policy__county__state=entry.state,
        )
        mark_changed(units, "The edition that applies was changed")


@transaction.atomic
@attributed()
def add_entry(entry: ClosingDay | EditionPin | InterestRate) -> None:
    if isinstance(entry, InterestRate) and entry.starts != half_year_of(entry.starts):
        raise ValidationError({"starts": "A rate starts on January 1 or July 1."})
    if isinstance(entry, EditionPin):
        try:
            CROPS[entry.crop].edition(entry.edition)
        except CaseError as error:
            raise as_validation_error(error) from None
    entry.save()
    _touch(entry)


@transaction.atomic
@attributed()
def remove_entry(entry: ClosingDay | EditionPin | InterestRate) -> None:
    entry.delete()
    _touch(entry)


@transaction.atomic
def save_county(county: County) -> None:
    county.save()
    mark_changed(Unit.objects.filter(policy__county=county), "The county's time zone was changed")
