"""A unit's loss file."""

from collections.abc import Iterator
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from appraisals import inspections, tables
from appraisals.mirroring import companions_of
from appraisals.models import Inspection, ProductionRecord
from appraisals.records import FieldRecords, evidence_on
from claims import agenda, cuttings, story, timeline
from claims.dossier import Dossiers
from claims.models import Deadline
from claims.settling import audit
from claims.upkeep.refresh import current_dossier
from policies.book.coverage import UnitSummary, summarize
from policies.book.determining import Timeliness
from policies.book.records import PolicyFile
from policies.formats.facts import in_words
from policies.models import Unit, compiled
from policies.office.access import FIELD_STAFF, Request, allow, may_work, unit_to_read
from policies.provisions.basic.events import Events
from policies.provisions.basic.numbers import total
from policies.web.history import history_page
from policies.web.outbox import refused_on

ON_A_CLAIM = {"claim": ("Finish the claim", "claim-finish"), "return": ("Open the claim", "claim")}
# The first few kinds of event have a button each, and the rest are one choice further.
EVENTS_WITH_A_BUTTON = 6
RECORDS_ON_A_PAGE = 150


def _actions(dossiers: Dossiers, deadline: Deadline) -> Iterator[tuple[str, str]]:
    """What can be done about a deadline, with where to do it."""
    unit = deadline.unit
    duty = deadline.duty
    notice = next(
        (each for each in dossiers.notices[unit.pk] if each.pk == deadline.notice_id), None
    )
    if deadline.penalty and deadline.is_breached(timezone.now()):
        is_made = deadline.pk in dossiers.late_findings
        words = "Change the finding" if is_made else "Record a finding"
        yield words, reverse("late-finding", args=[deadline.pk])
    if deadline.met_at or deadline.state == Deadline.State.OVERTAKEN:
        return
    claim_id = deadline.key.partition(":")[2]
    if duty in ON_A_CLAIM and claim_id:
        words, route = ON_A_CLAIM[duty]
        yield words, reverse(route, args=[claim_id])
    elif notice and not notice.received_at:
        yield "Complete the draft", reverse("notice-edit", args=[notice.filing])
    elif duty == "inspection":
        yield "Record an inspection", reverse("inspection-new", args=[unit.pk])
    elif notice and duty == "first_contact":
        yield "Record the contact", reverse("notice-contact", args=[notice.filing])
    elif notice:
        yield "Record the confirmation", reverse("notice-confirm", args=[notice.filing])
    elif deadline.notice_kind:
        query = {"unit": unit.pk, "kind": deadline.notice_kind}
        yield "File the notice", reverse("notice-new", args=[unit.policy_id], query=query)


def _deadlines(dossiers: Dossiers, unit: Unit) -> list[dict[str, Any]]:
    now = timezone.now()
    return [
        {
            "deadline": each,
            "finding": dossiers.late_findings.get(each.pk),
            "actions": list(_actions(dossiers, each)),
            "is_current": each.needs_attention or (each.is_pending and not each.has_passed(now)),
        }
        for each in dossiers.deadlines[unit.pk]
        if each.state != Deadline.State.VOID
    ]


def _is_the_next_step(deadline: Deadline) -> bool:
    """One that is weeks off would push the visit's buttons down the phone's screen."""
    is_far_off = deadline.state == Deadline.State.OPEN and (
        deadline.duty == "claim" or deadline.due > timezone.now() + agenda.SOON
    )
    return deadline.needs_attention and not is_far_off


def _acreage(dossiers: Dossiers, summary: UnitSummary) -> Iterator[dict[str, Any]]:
    file = dossiers.file(summary.unit)
    records = dossiers.records

    def worded(facts: dict[str, Any]) -> str:
        return file.crop.worded("; ".join(in_words(file.crop.line, facts)))

    for row in summary.lines:
        finding = records.findings.get(row.line.pk)
        findings = worded(finding.facts) if finding else ""
        determined = records.determined_acres(row.line)
        grown = row.line.determined
        yield {
            **vars(row),
            "determined": determined,
            "traits": [*grown.type.traits_in_words, *grown.practice.traits_in_words],
            "misreported": tables.misreported(file, row.line),
            "companions": companions_of(row.line),
            "findings": findings,
            "conditions": file.insurability(row.line).conditions_in_force,
            "parts": [
                (part, file.standing(row.line, part), worded(part.facts))
                for part in file.parts[row.line.pk]
            ],
        }


def _appraisal_url(dossiers: Dossiers, unit: Unit) -> str:
    """The first appraisal after word of replanting is of the stand, and is not production."""
    notices = dossiers.notices[unit.pk]
    inspected = {each.kind for each in dossiers.records.inspections[unit.pk]}
    replanting = Inspection.Kind.REPLANTING
    is_awaited = notices and notices[-1].is_of_replanting and replanting not in inspected
    query = None
    if is_awaited:
        query = {"inspection": replanting.value}
    return reverse("appraisal-new", args=[unit.pk], query=query)


def _page_with(listed: list[ProductionRecord], anchor: str) -> int:
    """For a link to one record. The server is not told what follows its `#`."""
    for place, record in enumerate(listed):
        if anchor == f"production-{record.pk}":
            return place // RECORDS_ON_A_PAGE + 1
    return 1


def _production(
    request: Request, file: PolicyFile, recorded: list[ProductionRecord]
) -> dict[str, Any]:
    """A gin's list is shown a page at a time, and can be searched by number."""
    standing = [each for each in recorded if not each.struck_at]
    is_long = len(recorded) > RECORDS_ON_A_PAGE
    wanted = request.GET.get("number", "").strip()
    listed = recorded
    if is_long:
        listed = [each for each in recorded if wanted.casefold() in each.reference.casefold()]
        listed.sort(key=lambda each: bool(each.struck_at))
    page_number = request.GET.get("page") or _page_with(listed, request.GET.get("record", ""))
    page = Paginator(listed, RECORDS_ON_A_PAGE).get_page(page_number)
    kinds = file.crop.rules.lot_kinds
    return {
        "production": [
            {"entry": each, "kind": kinds[each.kind], "details": tables.details(file, each)}
            for each in page
        ],
        "production_list": {
            "page": page,
            "is_long": is_long,
            "wanted": wanted,
            "count": len(recorded),
            "standing": len(standing),
            "quantity": total(each.quantity for each in standing),
        },
    }


@allow(*FIELD_STAFF)
def unit_page(request: Request, pk: int) -> HttpResponse:
    found = unit_to_read(request, pk)
    dossiers = current_dossier(found.policy_id)
    file = dossiers.file(found)
    unit = dossiers.own(found)
    unit.adjuster = found.adjuster
    records = FieldRecords([file], with_struck=True)
    kinds = file.crop.rules.lot_kinds
    optional = [each for each in file.units if each.structure == Unit.Structure.OPTIONAL]
    summary = summarize(file, unit, dossiers.clock(unit))
    late_report = summary.report_status
    if dossiers.timeliness(unit)[0] is Timeliness.IN_TIME and not unit.report_decision:
        late_report = ""
    acreage = list(_acreage(dossiers, summary))
    deadlines = _deadlines(dossiers, unit)
    context = {
        "unit": unit,
        "policy": file.policy,
        "crop": file.crop,
        "zone": file.policy.county.zone,
        "may_work": may_work(request.user, found),
        "together": file.settled_together(unit),
        "may_combine": unit in optional and len(optional) > 1 and not unit.combined_with_id,
        "claims": dossiers.claims[pk],
        "notices": dossiers.notices[pk],
        "deadlines": deadlines,
        "next_deadline": next(
            (row for row in deadlines if _is_the_next_step(row["deadline"])), None
        ),
        "awaits_contact": any(
            each.duty == "first_contact" and each.needs_attention for each in dossiers.deadlines[pk]
        ),
        "companion_lines": [line for row in acreage for line in row["companions"]],
        "refused": refused_on([unit]),
        "season": in_words(Events, unit.season),
        "causes": [(each, story.fields_of(dossiers, each)) for each in records.causes[pk]],
        "event_kinds": list(file.crop.event_labels.items())[:EVENTS_WITH_A_BUTTON],
        "story": story.chapters(dossiers, unit),
        "cuttings": list(filter(None, [cuttings.table(dossiers, [unit])])),
        "acreage": acreage,
        "late_report": late_report,
        "adjustments": records.adjustments[pk],
        "consents": [each for line in file.lines[pk] for each in records.consents[line.pk]],
        "inspections": records.inspections[pk],
        "appraisals": [
            {
                "entry": each,
                "kind": kinds[each.kind],
                "how": tables.how_appraised(file, each),
                "details": tables.details(file, each),
                "warnings": inspections.warnings_about(each),
            }
            for each in records.appraisals[pk]
        ],
        **_production(request, file, records.production[pk]),
        "evidence": compiled.rows(evidence_on, unit),
        "picture": timeline.picture(dossiers, unit),
        "happenings": timeline.happenings(dossiers, unit),
        "appraisal_url": _appraisal_url(dossiers, unit),
        "notice_url": f"{reverse('notice-new', args=[unit.policy_id])}?unit={pk}",
    }
    return render(request, "claims/unit.html", context)


@allow(*FIELD_STAFF)
def unit_history(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_read(request, pk)
    changes = audit.history_of(current_dossier(unit.policy_id), unit)
    return history_page(request, changes, title=f"History of unit {unit.number}", subject=unit)
