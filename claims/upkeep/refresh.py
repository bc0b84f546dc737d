"""Catching up with the units that were marked as changed: their deadlines and estimates."""

from collections.abc import Callable, Collection
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from claims.deadlines.reconciler import Changes, Reconciler
from claims.deadlines.reminders import Messenger
from claims.dossier import Dossiers, load_dossiers, with_claims_read_again
from claims.models import Claim, Deadline, Settlement
from claims.models.settlements import DERIVED
from claims.settling.amendments import History
from claims.settling.cases import Reckoning, reckon
from claims.settling.questions import Question
from claims.settling.staleness import why_stale
from claims.states import open_claim, take_notice
from policies.book.records import PolicyFile
from policies.models import Unit, bulk, compiled
from policies.models.compiled import Batch
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.questions.unknowns import Who

from . import cat_units
from .isolation import failures_of
from .next_steps import next_step

BATCH = 300
# The columns of a unit that a step in its claim can change.
HANDLING = ("adjuster_id", "open_to_all_supervisors", "finally_adjusted_on")
DERIVED_COLUMNS = [Claim._meta.get_field(name).attname for name in DERIVED]  # type: ignore[union-attr]


def refresh_changed(
    units: QuerySet[Unit] | None = None,
    *,
    most: int | None = None,
    call_for_help: Callable[[], None] | None = None,
) -> int:
    """Several workers can run this at once. Returns how many units failed, and stay marked.

    `call_for_help` is called once, if the first batch is full and some of it could be done.
    """
    if units is None:
        units = Unit.objects.all()
    waiting = units.filter(changed=True).order_by("pk")
    after = failures = done = 0
    while most is None or done < most:
        with transaction.atomic():
            free = waiting.filter(pk__gt=after).select_for_update(
                skip_locked=True, no_key=True, of=["self"]
            )
            batch = dict(free.values_list("pk", "policy_id")[: min(BATCH, most or BATCH)])
            if not batch:
                break
            work = partial(_refresh_some, batch)
            failures += len(failures_of(work, list(batch), doing="refreshing unit"))
        is_worth_sharing = len(batch) == BATCH and failures < BATCH
        if call_for_help and not done and is_worth_sharing:
            call_for_help()
        after = max(batch)
        done += len(batch)
    return failures


def _refresh_some(units: dict[int, int], ids: list[int]) -> None:
    _refresh({pk: units[pk] for pk in ids})


def refresh_policy(policy_id: int, reason: str, *, loaded: Dossiers | None = None) -> Dossiers:
    """For a service that holds the policy's lock and needs the result in its own transaction.

    `loaded` was read under that lock. Since then only claims, their money and letters, and the
    units' `HANDLING` may have changed. What was insured and found is not read again.
    """
    locks = Batch()
    unit_ids = locks.rows(_locked_units, policy_id)
    locks.rows(lambda pk: _locked(Deadline.objects.filter(unit__policy=pk)), policy_id)
    if loaded:
        _read_handling_again(loaded.files[policy_id], after=locks)
        dossiers = with_claims_read_again(loaded)
    else:
        dossiers = load_dossiers([policy_id], after=locks)
    dossiers = _catch_up(dossiers, dict.fromkeys(unit_ids, policy_id), reason)
    _unmark(dossiers.files[policy_id].units, updated_at=timezone.now())
    return dossiers


def _unmark(units: list[Unit], **columns: object) -> None:
    """Clear the mark of units that have caught up. `columns` are stored on them too."""
    columns = {"changed": False, "change_reason": "", **columns}
    Unit.objects.filter(pk__in=[unit.pk for unit in units]).update(**columns)
    for unit in units:
        for name, value in columns.items():
            setattr(unit, name, value)


def _read_handling_again(file: PolicyFile, *, after: Batch) -> None:
    with after as batch:
        rows = batch.rows(
            lambda pk: Unit.objects.filter(policy=pk).values_list("pk", *HANDLING), file.policy
        )
    stored = {pk: values for pk, *values in rows}
    for unit in file.units:
        for name, value in zip(HANDLING, stored[unit.pk], strict=True):
            setattr(unit, name, value)


def _locked(rows: QuerySet[Any]) -> QuerySet[Any, int]:
    locked = rows.select_for_update(no_key=True, of=["self"])
    return locked.order_by("pk").values_list("pk", flat=True)


def _locked_units(policy_id: int) -> QuerySet[Unit, int]:
    return _locked(Unit.objects.filter(policy=policy_id))


def current_dossier(policy_id: int) -> Dossiers:
    """For a page, which must be right even while the worker is down."""
    dossiers = load_dossiers([policy_id])
    if not any(unit.changed for unit in dossiers.files[policy_id].units):
        return dossiers
    with transaction.atomic():
        units = Unit.objects.filter(policy=policy_id).select_for_update(
            no_key=True, skip_locked=True
        )
        free = dict(units.values_list("pk", "policy_id"))
        if free:
            return _refresh(free)
        return dossiers


def _load(units: dict[int, int]) -> Dossiers:
    # The sweep changes these rows too, and must not do so between our reading and writing.
    compiled.rows(lambda ids: _locked(Deadline.objects.filter(unit__in=ids)), units)
    return load_dossiers(set(units.values()))


def _refresh(units: dict[int, int]) -> Dossiers:
    dossiers = _catch_up(_load(units), units)
    # Two workers may each hold some units of a CAT policy. Those stay marked, to be regrouped.
    done = []
    for file in dossiers.files.values():
        if not cat_units.awaits_regrouping(dossiers, file):
            done += [unit for unit in file.units if unit.pk in units]
    _unmark(done)
    return dossiers


def _catch_up(dossiers: Dossiers, units: dict[int, int], reason: str = "") -> Dossiers:
    """`units` gives the policy of each by its id. `reason` replaces the one that they hold."""
    now = timezone.now()
    if regrouped := cat_units.regroup(dossiers):
        units = units | {unit.pk: unit.policy_id for unit in regrouped}
        dossiers = _load(units)
    own = [dossiers.files[policy_id].unit(pk) for pk, policy_id in units.items()]
    for unit in own:
        if reason:
            unit.change_reason = reason[:200]
        _open_missing_claims(dossiers, unit)
    changes = Changes()
    for unit in own:
        changes.add(Reconciler(dossiers, unit, now).run())
    changes.store()
    if changes.newly_late:
        messenger = Messenger()
        for deadline in changes.newly_late:
            messenger.escalate(deadline, "late")
        messenger.store()
    _rework([claim for unit in own for claim in dossiers.claims[unit.pk]], dossiers, now)
    for unit in own:
        _name_payees(dossiers, unit)
    return dossiers


def _name_payees(dossiers: Dossiers, unit: Unit) -> None:
    """What is still to be paid goes to whoever is on file by then (BP 29(d)(1))."""
    for claim in dossiers.claims[unit.pk]:
        for payment in dossiers.payments[claim.pk]:
            if not payment.paid_on and payment.payee != dossiers.payee(unit):
                payment.payee = dossiers.payee(unit)
                payment.save(update_fields=["payee"])


def _open_missing_claims(dossiers: Dossiers, unit: Unit) -> None:
    """Combining or parting units can leave a loss on a unit that has no claim to settle it."""
    if unit.combined_with_id:
        return
    kind = ClaimKind.INDEMNITY
    claims = dossiers.claims[unit.pk]
    together = dossiers.file(unit).settled_together(unit)
    own = next((claim for claim in claims if claim.kind == kind), None)
    if own and not (own.state == Claim.State.WITHDRAWN or own.is_no_loss_so_far):
        return
    since = []
    for other in together[1:]:
        for claim in dossiers.claims[other.pk]:
            if claim.kind != kind or not (claim.is_being_worked or claim.is_in_review):
                continue
            is_covered = own and own.is_settled and _was_settled_with(dossiers, own, other)
            if not is_covered:
                since.append(claim.opened_at)
    if not own:
        notices = [each for each in dossiers.notices[unit.pk] if kind in each.claims_wanted()]
        since += [notice.received_at for notice in notices if notice.received_at]
    if since:
        opened = open_claim(unit, kind, opened_at=min(since))
        take_notice(opened)
        opened.unit = unit
        claims[:] = [claim for claim in claims if claim != opened] + [opened]


def _was_settled_with(dossiers: Dossiers, claim: Claim, other: Unit) -> bool:
    lines = {f"line-{line.pk}" for line in dossiers.file(other).lines[other.pk]}
    return lines <= dossiers.paid_together[claim.pk]


def _rests_on_a_question(claim: Claim, reckoning: Reckoning) -> Question | None:
    """A question whose answer could show that a settled claim was right, or overpaid by less."""
    if not claim.is_settled or not reckoning.sheet:
        return None
    due = reckoning.sheet.amount_due
    if not due:
        return None
    for question in reckoning.questions:
        if any(other == 0 or due < min(other, Decimal(0)) for other in question.reach):
            return question
    return None


def _problem(claim: Claim, reckoning: Reckoning) -> str:
    """Why the claim cannot be worked out, or why a settled one is in doubt."""
    if reckoning.sheet:
        problems = list(reckoning.sheet.open_questions)
    else:
        problems = [problem.message for problem in reckoning.problems]
    if question := _rests_on_a_question(claim, reckoning):
        problems.append(question.unknown.text)
    # One that was settled before questions were asked is not asked the rest now.
    if claim.is_settled and not problems:
        problems += [
            each.unknown.text
            for each in reckoning.questions
            if not each.can_wait and (claim.outcome or each.unknown.who is Who.SUPERVISOR)
        ]
    if not problems:
        return ""
    return problems[0]


def _versions(claims: list[int]) -> QuerySet[Settlement]:
    return Settlement.objects.filter(claim__in=claims).defer("report").order_by("version")


def _rework(claims: Collection[Claim], dossiers: Dossiers, now: datetime) -> None:
    """Store again what each claim's row keeps for the lists: its estimate, next step and so on."""
    in_review = [each for each in claims if each.is_in_review]
    versions = compiled.rows(_versions, in_review) if in_review else []
    submitted = {each.claim_id: each for each in versions}
    past = History(dossiers, in_review, with_terms=False)
    changed = []
    for claim in claims:
        before = [getattr(claim, name) for name in DERIVED_COLUMNS]
        reckoning = reckon(dossiers, claim, now)
        unit = claim.unit
        causes = dossiers.causes(claim)
        _set_figures(claim, reckoning)
        claim.problem = _problem(claim, reckoning)
        claim.next_step = ""
        if claim.is_being_worked:
            claim.next_step = next_step(dossiers, claim, reckoning)
        claim.is_stale = claim.is_in_review and bool(
            why_stale(claim, submitted[claim.pk], reckoning, past)
        )
        claim.main_cause = ""
        if causes:
            claim.main_cause = max(causes, key=lambda cause: cause.percent or 0).code
        claim.adjuster_id = unit.adjuster_id
        claim.open_to_all = unit.open_to_all_supervisors
        claim.crop_year = unit.policy.crop_year
        claim.county_id = unit.policy.county_id
        if before != [getattr(claim, name) for name in DERIVED_COLUMNS]:
            claim.updated_at = now
            changed.append(claim)
    bulk.update(changed, [*DERIVED_COLUMNS, "updated_at"])


def _set_figures(claim: Claim, reckoning: Reckoning) -> None:
    claim.estimate = None
    claim.yield_per_acre = None
    sheet = reckoning.sheet
    if not sheet or sheet.open_questions:
        return
    claim.yield_per_acre = sheet.yield_per_acre
    if not _rests_on_a_question(claim, reckoning):
        claim.estimate = sheet.amount_due
