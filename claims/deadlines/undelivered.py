"""Mail that does not arrive: who is told of it, and how it comes to be sent after all."""

from datetime import timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from claims.models import Letter, Mail, Reminder
from policies.models import Unit, User
from policies.provisions.wording import plural, shown_time

from .reminders import Messenger

KEY = "undelivered"
TELL_OF_A_DELAY_AFTER = timedelta(hours=1)
HOLDER = "unit__policy__policyholder"


def waiting() -> QuerySet[Mail]:
    return Mail.objects.filter(sent_at=None, refused_at=None)


def refused() -> QuerySet[Mail]:
    return Mail.objects.filter(sent_at=None, refused_at__isnull=False)


def tell_of_refusal(mail: Mail) -> None:
    """A message that only told of another's refusal is let go, or two bad addresses never end."""
    reminders = Reminder.objects.filter(mail=mail).exclude(key__startswith=KEY)
    about = [(each.user, each.unit, each.get_absolute_url()) for each in reminders.order_by("pk")]
    text = f"“{mail.subject}” did not reach {mail.to}. {mail.problem} "
    if letter := Letter.objects.filter(mail=mail).first():
        Letter.objects.filter(pk=letter.pk, posted_on=None).update(is_to_post=True)
        about.append((None, letter.claim.unit, letter.get_absolute_url()))
        text += "The letter is now among those to post."
    else:
        text += "Tell them another way. It is sent again once their address is corrected."

    messenger = Messenger()
    pages: dict[User, str] = {}
    for user, unit, page in about:
        pages |= dict.fromkeys(messenger.administrators, reverse("services"))
        for answerable in _answerable_for(messenger, user, unit):
            pages.setdefault(answerable, page)
    for user, page in pages.items():
        key = f"{KEY}:{mail.pk}:{mail.attempts}"
        subject = f"Mail to {mail.to} was refused"
        messenger.tell_of_a_page([user], page, key=key, subject=subject, text=text)
    _store(messenger, unless_to=mail.to)


def _answerable_for(messenger: Messenger, user: User | None, unit: Unit | None) -> list[User]:
    if user:
        if user.is_adjuster:
            return [user, *messenger.supervisors_over(user.pk)]
        return [user]
    if unit:
        return [*messenger.adjuster_of(unit), *messenger.supervisors_of(unit)]
    return []


def _store(messenger: Messenger, *, unless_to: str | None = None) -> None:
    """With no `unless_to`, nothing is mailed."""
    for reminder in messenger.reminders:
        reminder.is_urgent = True
        if unless_to in (None, reminder.email):
            reminder.email = ""
    messenger.store()


def tell_of_a_long_delay() -> None:
    """Once a day, and only in the application, since mail is what has failed."""
    now = timezone.localtime()
    delayed = waiting().filter(queued_at__lte=now - TELL_OF_A_DELAY_AFTER).exclude(problem="")
    oldest = delayed.order_by("queued_at").first()
    if not oldest:
        return
    since = shown_time(timezone.localtime(oldest.queued_at))
    notice = {
        "key": f"{KEY}:{now.date()}",
        "subject": "Mail is not going out",
        "text": f"{plural(waiting().count(), 'message')} could not be sent, the oldest since "
        f"{since}. {oldest.problem} Windrow keeps trying. Until then, people see their reminders "
        "only here.",
    }
    messenger = Messenger()
    supervisors = [user for user in messenger.staff.values() if user.is_supervisor]
    messenger.tell_of_a_page(messenger.administrators, reverse("services"), **notice)
    messenger.tell_of_a_page(supervisors, reverse("deadlines"), **notice)
    _store(messenger)


@transaction.atomic
def follow_corrected_addresses() -> None:
    """A message may be for several people who shared an address, so it is made anew."""
    failed = Mail.objects.filter(sent_at=None, attempts__gt=0)
    if not failed.exists():
        return
    of_staff = Q(user__isnull=False) & ~Q(email=F("user__email"))
    of_insured = Q(user=None, unit__isnull=False) & ~Q(email=F(f"{HOLDER}__email"))
    moved = Reminder.objects.filter(of_staff | of_insured, mail__in=failed)
    for mail in failed.filter(pk__in=moved.values("mail")).select_for_update(skip_locked=True):
        for reminder in Reminder.objects.filter(mail=mail).select_related("user", HOLDER):
            reminder.email = _address_now(reminder)
            reminder.mail = None
            reminder.save(update_fields=["email", "mail"])
        mail.delete()

    letters = Letter.objects.filter(mail__in=failed, posted_on=None)
    letters = letters.filter(**{f"claim__{HOLDER}__wants_reminders": True})
    moved_letters = letters.exclude(mail__to=F(f"claim__{HOLDER}__email"))
    for pk, address in moved_letters.values_list("mail", f"claim__{HOLDER}__email"):
        try_again(failed.filter(pk=pk), to=address)


def _address_now(reminder: Reminder) -> str:
    """Blank for someone who is no longer to be mailed."""
    if reminder.user:
        if not reminder.user.is_active:
            return ""
        return reminder.user.email
    if not reminder.unit:
        return reminder.email
    holder = reminder.unit.policy.policyholder
    if not holder.wants_reminders:
        return ""
    return holder.email


def try_again(mail: QuerySet[Mail], **changes: str) -> int:
    return mail.update(refused_at=None, next_attempt_at=timezone.now(), **changes)


@transaction.atomic
def give_up(mail: Mail) -> None:
    """Its reminders stay in the application, and its letter among those to post."""
    Reminder.objects.filter(mail=mail).update(mail=None, email="")
    Letter.objects.filter(mail=mail).update(mail=None)
    mail.delete()
