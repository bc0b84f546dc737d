"""Answering a claim's questions. Each answer is stored on the record that holds that fact."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from appraisals import events, findings
from appraisals.entries import finish
from appraisals.models import Answer, Appraisal, CauseOfLoss, Finding
from appraisals.pieces import Piece
from policies.book import acreage, agreements, determining, underwriting
from policies.formats.facts import as_json
from policies.models import AcreageLine, AcreageRevision, FieldEvent, FieldPart, Policy, Unit, User
from policies.models.attribution import attributed
from policies.models.locks import lock_policy
from policies.provisions.basic.conditions import answered
from policies.provisions.basic.questions.unknowns import Home, Keep, Option, Typed, Unknown, Who
from policies.provisions.basic.story import EventKind
from policies.provisions.wording import day

from .lifecycle import record_late_finding
from .models import Claim, Deadline, LateFinding
from .settling.cases import reckon
from .upkeep.refresh import current_dossier, refresh_policy

TYPES = {Typed.DAY: date, Typed.NUMBER: Decimal, Typed.TEXT: str}


class Reply(NamedTuple):
    """The option that was chosen, and what was typed beside it."""

    value: str
    typed: date | Decimal | str | None = None


@dataclass(frozen=True)
class _Given:
    """An answer, with all that its keeper needs to store it."""

    unknown: Unknown
    option: Option
    # The fact as it is to be kept.
    value: object
    piece: Piece | None
    units: list[Unit]
    by: User

    @property
    def keep(self) -> Keep:
        return self.option.keep

    def line(self) -> AcreageLine:
        """Its line, read afresh, since an earlier answer may have changed it."""
        assert self.piece
        return AcreageLine.objects.get(pk=self.piece.line.pk)


@transaction.atomic
def answer(claim: Claim, replies: Mapping[str, Reply], *, by: User) -> None:
    """Store replies to a claim's open questions. Replies and errors go by the questions' keys."""
    policy_id = claim.unit.policy_id
    lock_policy(policy_id)
    dossiers = current_dossier(policy_id)
    claim = dossiers.claim(claim)
    reckoning = reckon(dossiers, claim, timezone.now())
    unknowns = {question.key: question.unknown for question in reckoning.questions}
    pieces = {piece.field.key: piece for piece in reckoning.pieces}
    errors = {}
    for key, reply in replies.items():
        try:
            option = _chosen(unknowns.get(key), reply, by)
            field = option.field or unknowns[key].field
            piece = pieces[field.key] if field else None
            value = reply.typed if option.typed else option.keep.value
            given = _Given(
                unknown=unknowns[key],
                option=option,
                value=value,
                piece=piece,
                units=dossiers.units_of(claim),
                by=by,
            )
            KEEPERS[option.keep.home](given)
        except ValidationError as error:
            errors[key] = error.messages
    if errors:
        raise ValidationError(errors)
    refresh_policy(policy_id, "A question on the claim was answered")


def _chosen(unknown: Unknown | None, reply: Reply, by: User) -> Option:
    if not unknown:
        raise ValidationError("This question is not open.")
    if unknown.who is Who.SUPERVISOR and not by.is_supervisor:
        raise ValidationError(unknown.who.label)
    option = next((each for each in unknown.options if each.value == reply.value), None)
    if not option:
        offered = ", ".join(each.value for each in unknown.options)
        if offered:
            raise ValidationError(f"The answers are: {offered}.")
        raise ValidationError("Answer it on its form.")
    if option.typed and (reply.typed == "" or not isinstance(reply.typed, TYPES[option.typed])):
        raise ValidationError(f"Give the {option.typed.label.lower()} too.")
    return option


@transaction.atomic
def take_back(given: Answer, *, by: User) -> None:
    """Delete an answer, so that its question is asked again."""
    unit = given.unit
    if given.is_a_supervisors and not by.is_supervisor:
        raise ValidationError("A supervisor decided this, so only a supervisor can take it back.")
    given.delete()
    worker = None if given.is_a_supervisors else by
    finish(unit, by=worker, reason="An answer was taken back")


def _as_an_answer(given: _Given) -> None:
    unit = given.units[0]
    decides = given.unknown.who is Who.SUPERVISOR
    line = given.piece.line if given.piece else None
    Answer.objects.create(
        unit=unit,
        line=line,
        key=given.unknown.key,
        value=given.option.value,
        question=given.unknown.text,
        words=given.option.label,
        is_a_supervisors=decides,
        given_by=given.by,
    )
    # To decide is not to work the claim, or no supervisor could then approve it.
    worker = None if decides else given.by
    finish(unit, by=worker, reason="A question was answered")


def _on_the_acreage_report(given: _Given) -> None:
    line = given.line()
    name = given.keep.name
    first = line.field_events.order_by("on").first()
    if name == "planted_on" and first and isinstance(given.value, date) and given.value > first.on:
        raise ValidationError(f"That is after “{first.get_kind_display()}”, {day(first.on)}.")
    if name in acreage.REPORTED:
        setattr(line, name, given.value)
    else:
        line.answers = {**line.answers, name: as_json(given.value)}
    acreage.save_line(line, by=given.by, ground=AcreageRevision.Ground.ANSWERED)
    finish(line.unit, by=given.by, reason="The acreage report was completed")


def _as_a_determination(given: _Given) -> None:
    line = given.line()
    _determine(line, {**line.answers, given.keep.name: as_json(given.value)}, given.by)


def _on_a_condition(given: _Given) -> None:
    line = given.line()
    rows = answered(line.answers.get("conditions", []), given.keep.name, str(given.value))
    _determine(line, {**line.answers, "conditions": rows}, given.by)


def _determine(line: AcreageLine, answers: dict[str, Any], by: User) -> None:
    determining.save_determination(line, answers, by=by)
    finish(line.unit, by=by, reason="A question was answered")


def _on_the_agreement(given: _Given) -> None:
    line = given.line()
    with attributed(given.by, ground=AcreageRevision.Ground.ANSWERED):
        agreements.say_whether_named(
            line.unit.policy_id, given.keep.name, is_named=bool(given.value)
        )
    if given.value and not line.answers.get("written_agreement"):
        line.answers = {**line.answers, "written_agreement": True}
        acreage.save_line(line, by=given.by, ground=AcreageRevision.Ground.ANSWERED)
    finish(line.unit, by=given.by, reason="A written agreement was read")


def _on_the_policy(given: _Given) -> None:
    policy = Policy.objects.get(pk=given.units[0].policy_id)
    with attributed(given.by, ground=AcreageRevision.Ground.ANSWERED):
        underwriting.save_elections(policy, {**policy.elections, given.keep.name: given.value})
    finish(given.units[0], by=given.by, reason="A question was answered")


def _as_another_kind_of_event(given: _Given) -> None:
    event = FieldEvent.objects.get(pk__in=given.keep.records)
    events.change_kind(event, EventKind(str(given.value)), by=given.by)


def _on_the_appraisal(given: _Given) -> None:
    Appraisal.objects.filter(pk__in=given.keep.records).update(relation=given.value)
    finish(given.units[0], by=given.by, reason="An appraisal was related to an earlier one")


def _on_the_cause(given: _Given) -> None:
    cause = CauseOfLoss.objects.get(pk__in=given.keep.records)
    assert isinstance(given.value, date)
    if cause.discovered_on and given.value > cause.discovered_on:
        raise ValidationError(f"It had been discovered by {day(cause.discovered_on)}.")
    cause.occurred_on = given.value
    findings.check_period(cause.unit, cause)
    cause.save()
    finish(cause.unit, by=given.by, reason="The causes of loss were changed")


def _as_an_event(given: _Given) -> None:
    assert isinstance(given.value, date)
    event = FieldEvent(unit=given.units[0], kind=given.keep.name, on=given.value)
    if given.piece:
        line = given.line()
        event.unit = line.unit
        event.line = line
        event.part = given.piece.part
    events.record_event(event, by=given.by)


def _as_the_one_date(given: _Given) -> None:
    assert isinstance(given.value, date)
    same = FieldEvent.objects.filter(pk__in=given.keep.records)
    events.agree_on_date(list(same), given.value, by=given.by)


def _as_not_final(given: _Given) -> None:
    Unit.objects.filter(pk__in=[unit.pk for unit in given.units]).update(finally_adjusted_on=None)
    finish(given.units[0], by=given.by, reason="The final adjustment was taken back")


def _as_a_finding(given: _Given) -> None:
    assert given.piece
    fact = {given.keep.name: given.value}
    if given.piece.part:
        part = FieldPart.objects.get(pk=given.piece.part.pk)
        part.facts |= fact
        events.save_part(part, by=given.by)
        return
    line = given.line()
    finding = Finding.objects.filter(line=line).first() or Finding()
    finding.line = line
    finding.facts = {**finding.facts, **fact}
    findings.save_finding(finding, by=given.by)


def _on_the_late_notice(given: _Given) -> None:
    deadline = Deadline.objects.get(pk__in=given.keep.records)
    finding = LateFinding(deadline=deadline, can_adjust=True, reason=str(given.value))
    record_late_finding(finding, by=given.by)


def _by_dropping_the_plan(given: _Given) -> None:
    for unit in Unit.objects.filter(pk__in=[each.pk for each in given.units]):
        plans = {name: when for name, when in unit.season.items() if name != given.keep.name}
        acreage.set_season(unit, plans, reason="A plan came to nothing")
    finish(given.units[0], by=given.by, reason="A plan came to nothing")


def _as_the_day_reported(given: _Given) -> None:
    assert isinstance(given.value, date)
    for unit in Unit.objects.filter(pk__in=given.keep.records):
        unit.acreage_reported_on = given.value
        with attributed(given.by, ground=AcreageRevision.Ground.ANSWERED):
            underwriting.save_unit(unit)


def _as_a_decision_on_the_report(given: _Given) -> None:
    unit = Unit.objects.get(pk__in=given.keep.records)
    determining.decide_late_report(
        unit, is_accepted=bool(given.keep.value), reason=str(given.value), by=given.by
    )


KEEPERS: dict[Home, Callable[[_Given], None]] = {
    Home.ANSWER: _as_an_answer,
    Home.ACREAGE: _on_the_acreage_report,
    Home.AGREEMENT: _on_the_agreement,
    Home.CONDITION: _on_a_condition,
    Home.DETERMINATION: _as_a_determination,
    Home.EVENT_KIND: _as_another_kind_of_event,
    Home.POLICY: _on_the_policy,
    Home.APPRAISAL: _on_the_appraisal,
    Home.CAUSE: _on_the_cause,
    Home.EVENT: _as_an_event,
    Home.EVENT_DATE: _as_the_one_date,
    Home.FINAL_ADJUSTMENT: _as_not_final,
    Home.FINDING: _as_a_finding,
    Home.LATE_NOTICE: _on_the_late_notice,
    Home.PLAN: _by_dropping_the_plan,
    Home.REPORT_DATE: _as_the_day_reported,
    Home.REPORT_DECISION: _as_a_decision_on_the_report,
}
