"""The answers and trials that several kinds of question share."""

from ..damage import Damage
from ..field import Field
from ..story import EventKind
from ..worksheet import Cited
from .claim_file import ClaimFile
from .unknowns import Home, Keep, Option, Trial, Typed


def on_whole_field(file: ClaimFile, field: Field, **keys: object) -> Trial:
    """A trial that sets these keys on the line of every part of a field."""
    parts = [each for each in file.fields if each.whole_key == field.whole_key]
    return Trial(lines={each.id: keys for each in parts})


def whole_field_left_out(file: ClaimFile, field: Field, bar: Cited) -> Trial:
    """A trial in which no part of a field is insured."""
    return on_whole_field(file, field, uninsurable=bar._asdict())


def happened(kind: EventKind, label: str) -> Option:
    """An answer that is the day of an event, and is kept as that event."""
    return Option(kind.value, label, Keep(Home.EVENT, kind.value), typed=Typed.DAY)


def cause_key(damage: Damage) -> str:
    """What a question about a cause of loss gives as its subject."""
    return f"cause{damage.record}"


def cause_began(damage: Damage, label: str) -> Option:
    """An answer that is the day on which a cause of loss began."""
    return Option("day", label, Keep(Home.CAUSE, records=(damage.record,)), typed=Typed.DAY)
