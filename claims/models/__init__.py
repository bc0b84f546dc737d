from .accounts import Entry, PaymentRun, Posting
from .deadlines import CalendarFeed, Deadline, Event, LateFinding, Mail, Reminder, Sweep
from .letters import Letter
from .notices import Notice, UnmatchedNotice
from .settlements import Approval, Claim, Outcome, Payment, Return, Review, Settlement
from .storms import Exposure, Storm, StormCall
from .weather import (
    AttachedWeather,
    DroughtWeek,
    Feed,
    Hazard,
    StormReport,
    StormWarning,
    WeatherFile,
    WeatherSettings,
)

__all__ = [
    "Approval",
    "AttachedWeather",
    "CalendarFeed",
    "Claim",
    "Deadline",
    "DroughtWeek",
    "Entry",
    "Event",
    "Exposure",
    "Feed",
    "Hazard",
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
    "Storm",
    "StormCall",
    "StormReport",
    "StormWarning",
    "Sweep",
    "UnmatchedNotice",
    "WeatherFile",
    "WeatherSettings",
]
