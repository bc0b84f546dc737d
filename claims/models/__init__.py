from .accounts import Entry, PaymentRun, Posting
from .deadlines import CalendarFeed, Deadline, Event, LateFinding, Mail, Reminder, Sweep
from .letters import Letter
from .notices import Notice, UnmatchedNotice
from .settlements import Approval, Claim, Outcome, Payment, Return, Review, Settlement

__all__ = [
    "Approval",
    "CalendarFeed",
    "Claim",
    "Deadline",
    "Entry",
    "Event",
    "LateFinding",
    "Letter",
    "Mail",
    "Notice",
    "Outcome",
    "Payment",
    "PaymentRun",
    "Posting",
    "Reminder",
    "Return",
    "Review",
    "Settlement",
    "Sweep",
    "UnmatchedNotice",
]
