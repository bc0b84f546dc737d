from .deadlines import CalendarFeed, Deadline, Event, LateFinding, Mail, Reminder, Sweep
from .notices import Notice
from .settlements import Approval, Claim, Outcome, Payment, Return, Review, Settlement

__all__ = [
    "Approval",
    "CalendarFeed",
    "Claim",
    "Deadline",
    "Event",
    "LateFinding",
    "Mail",
    "Notice",
    "Outcome",
    "Payment",
    "Reminder",
    "Return",
    "Review",
    "Settlement",
    "Sweep",
]
