"""What a cabbage claim must know: sections 12(d)(1) and 13(a)(2)."""

from collections.abc import Iterator

from ..basic.case import Floor
from ..basic.field import Field
from ..basic.questions.inquiry import Inquiry
from ..basic.questions.unknowns import Errand, Option, Trial, Unknown, finding
from ..basic.story import Act, EventKind, Ticket
from .case import Grade
from .traits import PROCESSING


def _left_the_farm_damaged(ticket: Ticket) -> bool:
    facts = ticket.facts
    is_damaged = facts.get("damaged") or facts.get("grade") == Grade.BELOW
    return bool(is_damaged and (ticket.kind == "sold" or "stored_or_delivered_on" in facts))


def _is_contracted(field: Field) -> bool:
    return field.is_insured and field.insurability.setting.has(PROCESSING)


class CabbageInquiry(Inquiry):
    planting_date_decides = "Cabbage planted outside its planting period is not insured."

    def crop_unknowns(self) -> Iterator[Unknown]:
        for field in self.file.insured:
            yield from self._sold_without_consent(field)
        yield from self._other_units()

    def _sold_without_consent(self, field: Field) -> Iterator[Unknown]:
        story = field.story
        consent = story.consent_to(Act.SELL_OR_STORE)
        unconsented = [
            ticket
            for ticket in story.tickets
            if _left_the_farm_damaged(ticket)
            and (not consent or (ticket.dated and ticket.dated < consent))
        ]
        is_asked_elsewhere = story.first(EventKind.SOLD_OR_STORED) and not consent
        if not unconsented or is_asked_elsewhere or not field.is_harvested_acreage:
            return
        label = "No: it counts at no less than its guarantee"
        yield Unknown(
            "sold_without_consent",
            f"Damaged cabbage from {field.name} was sold or stored before we had appraised it and "
            "given written consent. Could the required appraisal still be made?",
            self.file.sale_clause,
            f"{field.name} could still be appraised after its sale",
            field,
            options=(
                Option("appraisable", "Yes"),
                finding(field, "floor", Floor.DUTY_BREACHED, label),
            ),
            errands=(Errand.CONSENT,),
        )

    def _other_units(self) -> Iterator[Unknown]:
        file = self.file
        contracts = file.case.get("contracts", {})
        types = {file.line(field)["type"] for field in file.insured if _is_contracted(field)}
        by_production = contracts.get("production", "0") != "0" and contracts["acres"] == "0"
        if not types or not by_production:
            return
        unfinished = [
            field.id
            for field in file.elsewhere()
            if _is_contracted(field)
            and not field.story.left_unharvested
            and not (field.story.harvest_finished and field.story.tickets)
        ]
        if unfinished:
            yield Unknown(
                "other_units",
                "Nothing is paid if the policy's units together filled the processor contract. "
                f"Is all that came from field {', '.join(unfinished)} on file?",
                "13(a)(2)",
                "the other units' production is all on file",
                file.key,
                options=(Option("yes", "Yes: no more went or will go toward the contract"),),
                errands=(Errand.POLICY, Errand.DEFER),
                trials=(Trial(types={name: {"contract_filled": True} for name in types}),),
            )
