"""Filing notices. A late one is never refused."""

import copy
import uuid
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from appraisals.findings import add_causes_of_notices, replace_reported_causes
from appraisals.mirroring import Mirror, mirrors_of
from policies.book.acreage import set_season, set_seasons
from policies.formats.facts import given
from policies.models import AcreageLine, Policy, Unit, User, compiled
from policies.models.attribution import attributed
from policies.models.locks import under_lock
from policies.office.access import has_conflict
from policies.office.staff import assign_all
from policies.provisions.basic.case import Plan
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.duties import ESSENTIAL_DATES, NoticeKind
from policies.provisions.wording import day

from .deadlines.reminders import Messenger
from .models import Notice, UnmatchedNotice
from .states import open_claims, take_notice
from .upkeep.refresh import refresh_policy

# A device's clock may run a little ahead of the server's.
CLOCK_SLACK = timedelta(minutes=2)
LIKELY_SAME_LOSS = timedelta(days=3)
NEEDS_A_CAUSE = (NoticeKind.DAMAGE, NoticeKind.PREVENTED)
MAY_NAME_A_CAUSE = (*NEEDS_A_CAUSE, NoticeKind.REPLANT, NoticeKind.REPLANT_UPLAND)
PRICE_DECLINE = {"01": 100}
# A companion's copy has these, and nothing that could name the other insured.
SHARED = (
    "kind",
    "method",
    "occurred_on",
    "discovered_on",
    "discovered_time",
    "received_at",
    "confirmed_at",
    "contacted_at",
    "causes",
    "intention",
    "intends_to_claim",
)
GIVEN_BY_A_COMPANION = "Another party with a share in the crop"


def kinds_for(policy: Policy) -> list[NoticeKind]:
    offered = [kind for kind in NoticeKind if kind in policy.provisions.duties.notices]
    if Plan(policy.plan).covers_revenue:
        return offered
    return [kind for kind in offered if kind is not NoticeKind.REVENUE]


def season_after(unit: Unit, notice: Notice, stated: Mapping[str, Any]) -> dict[str, Any]:
    names = unit.policy.provisions.duties.notices[NoticeKind(notice.kind)]
    season = {**unit.season, **{name: stated[name] for name in names if name in stated}}
    if notice.kind == NoticeKind.OTHER_USE:
        return {**season, "other_use": True}
    return season


def check_notice(policy: Policy, notice: Notice) -> None:
    if notice.kind not in kinds_for(policy):
        raise ValidationError({"kind": "This policy has no such notice."})
    if notice.kind != NoticeKind.DAMAGE:
        notice.discovered_on = notice.discovered_time = None
    if notice.kind not in MAY_NAME_A_CAUSE:
        notice.occurred_on = None
        notice.causes = {}
        if notice.kind == NoticeKind.REVENUE:
            notice.causes = PRICE_DECLINE
    errors = _time_errors(policy, notice)
    if notice.kind == NoticeKind.DAMAGE and not notice.discovered_on:
        errors["discovered_on"] = "The deadline runs from this date, so it is needed."
    if notice.received_at and notice.kind in NEEDS_A_CAUSE and not notice.causes:
        errors["causes"] = "Choose the cause."
    elif notice.causes and (sum(notice.causes.values()) != 100 or notice.causes.keys() - CAUSES):
        errors["causes"] = "The causes must be known codes whose percentages add up to 100."
    if errors:
        raise ValidationError(errors)


def _time_errors(policy: Policy, notice: Notice) -> dict[str, str]:
    clock = Clock(policy.county.zone)
    latest = timezone.now() + CLOCK_SLACK
    errors = {}
    for name in ("occurred_on", "discovered_on"):
        when = getattr(notice, name)
        if when and when > clock.day_of(latest):
            errors[name] = "That date is in the future."
        elif when and when.year < policy.crop_year - 1:
            errors[name] = f"That is too early for crop year {policy.crop_year}."
    discovered = notice.discovered
    received = notice.received_at
    if isinstance(discovered, datetime) and clock.instant(discovered) > latest and not errors:
        errors["discovered_time"] = f"That is in the future. It is {clock.shown(timezone.now())}."
    if notice.occurred_on and notice.discovered_on and notice.occurred_on > notice.discovered_on:
        errors.setdefault("occurred_on", "Damage cannot occur after it was discovered.")
    if received and received > latest:
        errors["received_at"] = f"That is in the future. It is {clock.shown(timezone.now())}."
    elif received and discovered and not errors:
        start = discovered
        if not isinstance(start, datetime):
            start = datetime.combine(start, datetime.min.time())
        if received < clock.instant(start):
            errors["received_at"] = f"That is before the discovery, {clock.shown(discovered)}."
    return errors


def likely_duplicate(notice: Notice, units: Sequence[Unit]) -> Notice | None:
    return _first_repeated(notice, compiled.rows(_of_a_kind, list(units), str(notice.kind)))


def _first_repeated(notice: Notice, earlier: Iterable[Notice]) -> Notice | None:
    return next((other for other in earlier if _may_repeat(notice, other)), None)


def _of_a_kind(units: list[int], kind: str) -> QuerySet[Notice]:
    return Notice.objects.filter(unit__in=units, kind=kind).order_by("pk")


def _may_repeat(notice: Notice, other: Notice) -> bool:
    if discovered := notice.discovered_on:
        return bool(
            other.discovered_on and abs(other.discovered_on - discovered) <= LIKELY_SAME_LOSS
        )
    received = notice.received_at or timezone.now()
    return not other.received_at or other.received_at >= received - LIKELY_SAME_LOSS


@transaction.atomic
def file_notice(
    notice: Notice,
    *,
    units: Sequence[Unit],
    stated: Mapping[str, Any],
    by: User,
    is_separate: bool = False,
) -> list[Notice]:
    """File one notice for each unit. `stated` holds the season's dates that it gives."""
    if not units or len({unit.policy_id for unit in units}) > 1:
        raise ValidationError({"units": "Choose one or more units of one policy."})
    policy = units[0].policy
    with under_lock([policy.pk]) as batch:
        earlier = batch.rows(_of_a_kind, list(units), str(notice.kind))
        units = batch.rows(_with_sharing, list(units))
    for unit in units:
        unit.policy = policy
    check_notice(policy, notice)
    twin = _first_repeated(notice, earlier)
    if twin and not is_separate:
        when = ""
        if twin.discovered_on:
            when = f", for damage discovered {day(twin.discovered_on)}"
        what = "a notice" if twin.received_at else "a draft"
        message = f"{twin.unit} already has {what} of this kind{when}. Is this a separate one?"
        raise ValidationError({"is_separate": message})
    notice.filing = uuid.uuid4()
    notice.entered_by = by
    unassigned = [unit for unit in units if unit.adjuster_id is None]
    if unassigned and by.is_adjuster and not has_conflict(by, policy):
        assign_all(unassigned, by)
    filed = [copy.copy(notice) for _ in units]
    for own, unit in zip(filed, units, strict=True):
        own.unit = unit
    _save(filed, stated, by=by)
    for own in filed:
        if own.unit.shares_land:  # type: ignore[attr-defined]
            share_with_companions(own, by=by)
    if notice.received_at:
        reason = "A notice was filed"
    else:
        reason = "A notice was drafted"
    refresh_policy(policy.pk, reason)
    return filed


def _with_sharing(ids: list[int]) -> QuerySet[Unit]:
    shared = AcreageLine.objects.filter(unit=OuterRef("pk")).exclude(shared_land=None)
    return Unit.objects.filter(pk__in=ids).annotate(shares_land=Exists(shared)).order_by("number")


def _state_dates(notice: Notice, stated: Mapping[str, Any]) -> dict[str, Any]:
    """Keep dates on a notice. Returns the unit's season, moved by those that are new to it."""
    unit = notice.unit
    kind = NoticeKind(notice.kind)
    names = unit.policy.provisions.duties.notices[kind]
    new = {
        name: when
        for name, when in stated.items()
        if name in names and when != notice.stated.get(name)
    }
    season = season_after(unit, notice, new)
    essential = ESSENTIAL_DATES.get(kind)
    if essential and essential not in season:
        raise ValidationError({essential: "The deadline runs from this date, so it is needed."})
    notice.stated = {**notice.stated, **new}
    notice.displaced = {**{name: unit.season.get(name) for name in new}, **notice.displaced}
    return season


def _take_back_dates(draft: Notice) -> None:
    """Restore the dates that a draft gave, unless they were changed or given again since."""
    season = draft.unit.season
    others = draft.unit.notices.exclude(pk=draft.pk)
    repeated = [
        pair for stated in others.values_list("stated", flat=True) for pair in stated.items()
    ]
    own = {
        name: draft.displaced[name]
        for name, when in draft.stated.items()
        if season.get(name) == when and (name, when) not in repeated
    }
    set_season(draft.unit, given({**season, **own}), reason="A draft was discarded")
    draft.stated = {}
    draft.displaced = {}


def _about_its_causes(notice: Notice) -> tuple[object, ...]:
    return notice.causes, notice.occurred_on, notice.discovered_on, notice.is_of_replanting


def _save(
    notices: Sequence[Notice],
    stated: Mapping[str, Any],
    *,
    by: User,
    as_filed: Notice | None = None,
) -> None:
    """Store notices that are the same but for their units. With `as_filed`, it is a correction.

    A correction leaves alone the causes and claims that it does not bear on.
    """
    first = notices[0]
    seasons = {notice.unit: _state_dates(notice, stated) for notice in notices}
    set_seasons(seasons, reason="A notice gave new dates for the season")
    for notice in notices:
        if notice.is_oral and notice.unit.adjuster_id == by.pk and not notice.contacted_at:
            notice.contacted_at = notice.received_at
        if notice.pk:
            notice.save()
    Notice.objects.bulk_create([notice for notice in notices if not notice.pk])
    if not first.received_at:
        return
    if not as_filed:
        add_causes_of_notices({notice.unit: notice.reported_causes() for notice in notices})
    elif _about_its_causes(as_filed) != _about_its_causes(first):
        _correct_causes(as_filed, first)
    for kind in first.claims_wanted():
        if not as_filed or kind not in as_filed.claims_wanted():
            for claim in open_claims(list(seasons), kind, opened_at=first.received_at):
                take_notice(claim)
    _tell_adjusters([notice for notice in notices if notice.unit.adjuster_id != by.pk], by=by)


def _correct_causes(as_filed: Notice, notice: Notice) -> None:
    others = notice.unit.notices.exclude(pk=notice.pk).exclude(received_at=None)
    replace_reported_causes(
        notice.unit,
        as_filed.reported_causes(),
        notice.reported_causes(),
        on_other_notices=[cause for other in others for cause in other.reported_causes()],
    )


def _tell_adjusters(notices: Sequence[Notice], *, by: User) -> None:
    messenger = Messenger()
    for notice in notices:
        messenger.tell(
            messenger.adjuster_of(notice.unit) or messenger.supervisors_of(notice.unit),
            notice.unit,
            key=f"notice:{notice.pk}",
            subject=f"New notice: {notice}",
            text=f"Taken by {by}.",
        )
    messenger.store()


@transaction.atomic
def revise_notice(
    notices: Sequence[Notice], changes: Mapping[str, Any], *, stated: Mapping[str, Any], by: User
) -> None:
    """Complete a draft, or correct a filed notice. The history keeps what it said before."""
    policy = notices[0].unit.policy
    for notice in notices:
        as_filed = copy.copy(notice) if notice.received_at else None
        if as_filed and not changes["received_at"]:
            raise ValidationError({"received_at": "A filed notice cannot become a draft."})
        if not as_filed and changes.get("kind", notice.kind) != notice.kind:
            _take_back_dates(notice)
        for name, value in changes.items():
            setattr(notice, name, value)
        check_notice(policy, notice)
        if as_filed:
            notice.unit.workers.add(by)
        with attributed(by):
            _save([notice], stated, by=by, as_filed=as_filed)
            share_with_companions(notice, by=by)
    refresh_policy(policy.pk, "A notice was completed or corrected")


@transaction.atomic
def discard_draft(notices: Sequence[Notice]) -> None:
    if notices[0].received_at:
        raise ValidationError("A filed notice stays on file.")
    for draft in notices:
        _take_back_dates(draft)
    Notice.objects.filter(filing=notices[0].filing).delete()
    refresh_policy(notices[0].unit.policy_id, "Its draft was discarded")


@transaction.atomic
@attributed()
def record_follow_up(notices: Sequence[Notice], step: str, at: datetime) -> None:
    """`step` is confirmed_at or contacted_at."""
    received = notices[0].received_at
    if not received or at < received.replace(second=0, microsecond=0):
        raise ValidationError({"at": "That is before the notice was received."})
    if at > timezone.now() + CLOCK_SLACK:
        raise ValidationError({"at": "That is in the future."})
    same = _with_copies(Notice.objects.filter(filing=notices[0].filing))
    same.update(**{step: at})
    for policy_id in sorted(set(same.values_list("unit__policy", flat=True))):
        refresh_policy(policy_id, "A notice was followed up")


@transaction.atomic
def record_first_contact(unit: Unit, at: datetime) -> bool:
    """Record it on each notice that awaited it. Returns False if none did."""
    filed = list(unit.notices.exclude(received_at=None).order_by("received_at"))
    if not filed:
        raise ValidationError("No notice has been filed on this unit. File that first.")
    by_then = [
        each for each in filed if each.received_at and each.received_at < at + timedelta(minutes=1)
    ]
    if not by_then:
        raise ValidationError({"at": "That is before the notice was received."})
    awaiting = [each for each in by_then if not each.contacted_at or each.contacted_at > at]
    for notice in awaiting:
        record_follow_up([notice], "contacted_at", at)
    return bool(awaiting)


def take_unmatched(notice: UnmatchedNotice, *, by: User) -> None:
    """Its other dates are checked when it is filed, so that nothing stands in its way now."""
    if notice.received_at > timezone.now() + CLOCK_SLACK:
        raise ValidationError({"received_at": "That is in the future."})
    notice.taken_by = by
    notice.save()


def close_unmatched(
    notice: UnmatchedNotice, *, by: User, filed: Notice | None = None, reason: str = ""
) -> None:
    still_open = UnmatchedNotice.objects.filter(pk=notice.pk, closed_by=None)
    filing = filed.filing if filed else None
    if not still_open.update(closed_by=by, filing=filing, closed_because=reason):
        raise ValidationError("This notice has already been filed or closed.")


def _with_copies(notices: Iterable[Notice]) -> QuerySet[Notice]:
    originals = [notice.copy_of_id or notice.pk for notice in notices]
    return Notice.objects.filter(Q(pk__in=originals) | Q(copy_of__in=originals))


def share_with_companions(notice: Notice, *, by: User) -> None:
    """A filed notice serves each companion policy on the unit's land."""
    if not notice.received_at:
        return
    for mirror in mirrors_of(notice.unit):
        unit = mirror.target
        twin = _with_copies([notice]).filter(unit=unit).first()
        if not twin and (not _concerns(notice, mirror) or _was_given(notice, unit)):
            continue
        as_filed = copy.copy(twin) if twin else None
        twin = twin or Notice(
            filing=uuid.uuid4(),
            copy_of_id=notice.copy_of_id or notice.pk,
            given_by=GIVEN_BY_A_COMPANION,
            entered_by=by,
        )
        twin.unit = unit
        for name in SHARED:
            setattr(twin, name, getattr(notice, name))
        _save([twin], notice.stated, by=by, as_filed=as_filed)
        refresh_policy(unit.policy_id, "A notice was given of shared land")


def _concerns(notice: Notice, mirror: Mirror) -> bool:
    is_prevented = notice.kind == NoticeKind.PREVENTED
    return (
        notice.kind in kinds_for(mirror.target.policy)
        and any(line.prevented == is_prevented for line, _ in mirror.pairs)
        and mirror.reaches(notice.copy_of)
    )


def _was_given(notice: Notice, unit: Unit) -> bool:
    """The companion had given the same notice itself, before the two were linked."""
    own = unit.notices.filter(kind=notice.kind, copy_of=None, discovered_on=notice.discovered_on)
    received = [each.received_at for each in own if each.causes.keys() == notice.causes.keys()]
    if notice.discovered_on:
        return any(received)
    return any(
        when and notice.received_at and abs(when - notice.received_at) <= LIKELY_SAME_LOSS
        for when in received
    )
