"""One message about a storm to each person who should hear of it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from claims.deadlines.reminders import Messenger
from claims.models import Exposure, Reminder, Storm
from policies.models import Office, Policyholder, User
from policies.provisions.wording import day, plural

from . import calls, wording

MOST_NAMED = 10
# A river can stay in flood for weeks, and nobody should wait that long to be rung.
LONGEST_WAIT = timedelta(hours=12)
THE_72_HOURS = (
    "Please look at your crop. If you find damage, you must give notice within 72 hours of "
    "discovering it, and no later than 15 days after the insurance period ends (BP 14(b)(1)). "
    "Call your agent or adjuster, and get our consent before you replant or destroy any of it.\n"
    "This message is not a notice of loss. If there is no damage, you need do nothing."
)


def tell_of(storm: Storm) -> None:
    """Tells staff and policyholders of the units that nobody has reached yet.

    A warning waits until there is something to ask about.
    """
    if storm.last_at < calls.watched_since():
        return
    now = timezone.now()
    is_ripe = Q(warning="") | Q(last_at__lte=now) | Q(first_at__lte=now - LONGEST_WAIT)
    exposures = list(calls.named(calls.not_reached(storm.exposures.filter(is_ripe))).order_by("pk"))
    if not exposures:
        return
    messenger = Messenger()
    _tell_staff(messenger, storm, exposures)
    messenger.reminders += _to_policyholders(storm, exposures)
    messenger.reminders = _not_told_of_a_part(storm, messenger.reminders)
    messenger.store()


def _on(exposures: list[Exposure]) -> str:
    """“On Jul 9, 2016”, and not “yesterday”, since a message may be read days later."""
    lead = wording.gravest(exposures)
    return f"on {day(lead.occurred_at.astimezone(lead.unit.policy.county.zone))}"


def _tell_staff(messenger: Messenger, storm: Storm, exposures: list[Exposure]) -> None:
    by_user: dict[User, list[Exposure]] = defaultdict(list)
    for exposure in exposures:
        for user in messenger.adjuster_of(exposure.unit) or messenger.supervisors_of(exposure.unit):
            by_user[user].append(exposure)
    for user, own in by_user.items():
        holders = sorted({each.unit.policy.policyholder.name for each in own})
        named = "; ".join(holders[:MOST_NAMED])
        if len(holders) > MOST_NAMED:
            named += f"; and {len(holders) - MOST_NAMED:,} more"
        whose = "your" if user.is_adjuster else "the office's"
        messenger.tell_of_a_page(
            [user],
            storm.get_absolute_url(),
            key=f"storm:{storm.pk}",
            subject=f"Storm watch: {plural(len(holders), 'policyholder')} to call",
            text=f"{wording.headline(own, whose=whose, when=_on(own))} "
            f"No notice is on file for it. To call: {named}.",
        )


def _to_policyholders(storm: Storm, exposures: list[Exposure]) -> Iterator[Reminder]:
    by_holder: dict[Policyholder, list[Exposure]] = defaultdict(list)
    for exposure in exposures:
        holder = exposure.unit.policy.policyholder
        if holder.wants_reminders and holder.email:
            by_holder[holder].append(exposure)
    office = Office.current()
    for holder, own in by_holder.items():
        lead = wording.gravest(own)
        policy = lead.unit.policy
        crop = f"your crop in {policy.county} (policy {policy.number})"
        yield Reminder(
            key=f"storm:{storm.pk}:insured:{holder.pk}",
            unit_id=lead.unit_id,
            email=holder.email,
            subject="Weather near your crop: you have 72 hours from finding damage",
            text=f"{wording.what_happened([lead], crop, _on(own))}\n{THE_72_HOURS}\n{office}",
        )


def _not_told_of_a_part(storm: Storm, reminders: list[Reminder]) -> list[Reminder]:
    """Nobody is told again because two storms turned out to be one."""
    parts = list(storm.parts.values_list("pk", flat=True))
    earlier = {
        reminder.key.replace(f"storm:{storm.pk}:", f"storm:{part}:"): reminder.key
        for part in parts
        for reminder in reminders
    }
    sent = Reminder.objects.filter(key__in=list(earlier)).values_list("key", flat=True)
    told = {earlier[key] for key in sent}
    return [reminder for reminder in reminders if reminder.key not in told]
