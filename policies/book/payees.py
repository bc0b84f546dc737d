"""Who is paid on a policy, and recording those who come to be."""

from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from policies.formats.parsing import fold
from policies.models import Assignment, Policy, Policyholder, Succession, Transfer, Unit
from policies.models.attribution import attributed
from policies.models.locks import mark_changed
from policies.provisions.basic.numbers import total
from policies.provisions.wording import day, percent

from .dates import refuse_future


def assignees(policy: Policy, assignments: Iterable[Assignment], on: date) -> list[str]:
    """The creditors who are paid jointly on a day.

    One that is named on the policy itself always is, unless an assignment gives it dates.
    """
    dated = list(assignments)
    is_dated = fold(policy.assignee) in {fold(each.name) for each in dated}
    names = []
    if policy.assignee and not is_dated:
        names.append(policy.assignee)
    names += [each.name for each in dated if each.holds_on(on)]
    return list({fold(name) or name: name for name in names}.values())


def addressee(holder: Policyholder, on: date) -> Policyholder | Succession:
    """The insured, or the successor once there is one."""
    successor = holder.successor
    if successor and successor.name and successor.ended_on <= on:
        return successor
    return holder


def joint_payees(policy: Policy, assignments: Iterable[Assignment], on: date) -> list[str]:
    return [addressee(policy.policyholder, on).name, *assignees(policy, assignments, on)]


def jointly(names: Iterable[str]) -> str:
    return " and ".join(names)


def check_assignment(assignment: Assignment) -> None:
    received = assignment.received_on
    released = assignment.released_on
    refuse_future(assignment.policy.county.today(), received_on=received, released_on=released)
    if released and released < received:
        raise ValidationError({"released_on": f"It was received later, on {day(received)}."})


def check_transfer(transfer: Transfer) -> None:
    policy = transfer.policy
    dates = {"transferred_on": transfer.transferred_on, "approved_on": transfer.approved_on}
    refuse_future(policy.county.today(), **dates)
    if transfer.unit and transfer.unit.policy_id != policy.pk:
        raise ValidationError({"unit": "That is a unit of another policy."})
    approved = policy.transfers.exclude(pk=transfer.pk).exclude(approved_on=None)
    every = [transfer, *approved]
    for unit_id in {each.unit_id for each in every}:
        whole = total(each.part for each in every if each.unit_id in (None, unit_id))
        if whole > 1:
            raise ValidationError({"part": f"The transfers would come to {percent(whole)}."})


@transaction.atomic
@attributed()
def save_succession(succession: Succession) -> None:
    refuse_future(timezone.localdate(), ended_on=succession.ended_on)
    if succession.name and not succession.ground:
        raise ValidationError({"ground": "Say why this is the successor."})
    succession.save()
    _after_a_succession(succession)


@transaction.atomic
@attributed()
def remove_succession(succession: Succession) -> None:
    succession.delete()
    _after_a_succession(succession)


def _after_a_succession(succession: Succession) -> None:
    units = Unit.objects.filter(policy__policyholder=succession.policyholder_id)
    mark_changed(units, "The insured's successor was changed")
