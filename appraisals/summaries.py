"""Keeping the released columns of a line and its finding in step with the line's events."""

from policies.book import season
from policies.models import AcreageLine
from policies.provisions.basic.story import ACTS, Act, EventKind

from .models import Finding

EVENT_OF_ACT: dict[Act, EventKind] = {
    act: kind for kind, act in ACTS.items() if act is not Act.REPLANT
}


def summarize(line: AcreageLine) -> None:
    season.summarize_line(line)
    shown = season.events_shown_by(line)
    acts = line.field_events.filter(part=None, kind__in=EVENT_OF_ACT.values()).order_by("on", "pk")
    act = next((each for each in acts if (each.kind, each.on) not in shown), None)
    if act:
        summary = {"action": ACTS[EventKind(act.kind)].value, "acted_on": act.on}
        Finding.objects.update_or_create(line=line, defaults=summary)
    else:
        Finding.objects.filter(line=line).update(action="", acted_on=None)
