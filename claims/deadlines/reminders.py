"""Who is told about a deadline, and in what words."""

from datetime import datetime
from functools import cached_property

from claims.models import Deadline, Reminder
from policies.models import Role, Unit, User, bulk
from policies.provisions.basic.duties import Party
from policies.provisions.wording import clause, shown_time

from .reconciler import event_key


class Messenger:
    """Collects reminders, to be stored in the same transaction as what they announce."""

    def __init__(self) -> None:
        self.reminders: list[Reminder] = []

    @cached_property
    def staff(self) -> dict[int, User]:
        return User.objects.filter(is_active=True).in_bulk()

    @cached_property
    def _last_resort(self) -> list[User]:
        for role in (Role.SUPERVISOR, Role.ADMINISTRATOR):
            if found := [user for user in self.staff.values() if user.role == role]:
                return found
        return []

    @property
    def administrators(self) -> list[User]:
        return [user for user in self.staff.values() if user.is_administrator]

    def supervisors_of(self, unit: Unit) -> list[User]:
        return self.supervisors_over(unit.adjuster_id)

    def supervisors_over(self, user_id: int | None) -> list[User]:
        adjuster = self.staff.get(user_id or 0)
        if adjuster and adjuster.supervisor_id in self.staff:
            return [self.staff[adjuster.supervisor_id]]
        return self._last_resort

    def adjuster_of(self, unit: Unit) -> list[User]:
        adjuster = self.staff.get(unit.adjuster_id or 0)
        if adjuster:
            return [adjuster]
        return []

    def remind(self, deadline: Deadline, hours_before: int) -> None:
        unit = deadline.unit
        if deadline.duty == "payment":
            users = self.supervisors_of(unit)
        else:
            users = self.adjuster_of(unit)
        if deadline.binding and not users:
            users = self.supervisors_of(unit)
        subject = f"Due {_local_time(deadline.due, unit)}: {deadline.title}"
        self._send(deadline, f"{hours_before}h", subject, users)

    def escalate(self, deadline: Deadline, what: str) -> None:
        users = [*self.adjuster_of(deadline.unit), *self.supervisors_of(deadline.unit)]
        self._send(deadline, what, f"{what.capitalize()}: {deadline.title}", users)

    def tell(
        self,
        users: list[User],
        unit: Unit,
        *,
        key: str,
        subject: str,
        text: str,
        is_urgent: bool = False,
    ) -> None:
        self.reminders += [
            Reminder(
                key=f"{key}:{user.pk}",
                unit_id=unit.pk,
                user_id=user.pk,
                email=user.email,
                subject=subject,
                text=f"{about(unit)} {text}",
                is_urgent=is_urgent,
            )
            for user in dict.fromkeys(users)
        ]

    def tell_of_a_page(
        self, users: list[User], page: str, *, key: str, subject: str, text: str
    ) -> None:
        self.reminders += [
            Reminder(
                key=f"{key}:{user.pk}",
                page=page,
                user_id=user.pk,
                email=user.email,
                subject=subject[:200],
                text=text,
            )
            for user in dict.fromkeys(users)
        ]

    def tell_administrators(self, *, key: str, subject: str, text: str) -> None:
        self.tell_of_a_page(self.administrators, "", key=key, subject=subject, text=text)

    def _send(self, deadline: Deadline, what: str, subject: str, users: list[User]) -> None:
        unit = deadline.unit
        key = event_key(deadline, what)
        text = f"{deadline.text} ({clause(deadline.clause)})"
        is_urgent = what in ("missed", "late")
        if deadline.latest != deadline.due or is_urgent:
            text += f" The last timely moment: {_local_time(deadline.latest, unit)}."
        self.tell(users, unit, key=key, subject=subject, text=text, is_urgent=is_urgent)
        holder = unit.policy.policyholder
        if deadline.party == Party.INSURED and holder.wants_reminders and what != "late":
            self.reminders.append(
                Reminder(
                    key=f"{key}:insured",
                    unit_id=unit.pk,
                    email=holder.email,
                    subject=subject,
                    text=f"{about(unit)} {text} Please contact your agent or adjuster.",
                    is_urgent=is_urgent,
                )
            )

    def store(self) -> None:
        if not self.reminders:
            return
        keys = [reminder.key for reminder in self.reminders]
        known = set(Reminder.objects.filter(key__in=keys).values_list("key", flat=True))
        bulk.insert([reminder for reminder in self.reminders if reminder.key not in known])
        self.reminders = []


def _local_time(moment: datetime, unit: Unit) -> str:
    return shown_time(moment.astimezone(unit.policy.county.zone))


def about(unit: Unit) -> str:
    policy = unit.policy
    return f"{policy.policyholder.name}, policy {policy.number}, unit {unit.number}."
