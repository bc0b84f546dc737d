from .deadlines import CalendarFeed, Deadline, Event, LateFinding, Mail, Reminder, Sweep
from .notices import Notice
from .settlements import Approval, Claim, Payment, Review, Settlement

__all__ = [
    "Approval",
    "CalendarFeed",
    "Claim",
    "Deadline",
    "Event",
    "LateFinding",
    "Mail",
    "Notice",
    "Payment",
    "Reminder",
    "Review",
    "Settlement",
    "Sweep",
]
