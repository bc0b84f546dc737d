"""What the adjuster must do next on a claim, in the order of a visit: call, inspect, record."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.text import Truncator

from claims.dossier import Dossiers
from claims.models import Claim, Deadline, Review
from claims.settling.cases import Reckoning
from claims.settling.checks import obstacles
from claims.settling.missing import unrecorded
from policies.models import compiled
from policies.provisions.basic import duties
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.story import Act, EventKind
from policies.provisions.wording import plural

CALL = "Call the insured, and log the call."
INSPECT = "Inspect the damage."
AWAIT_HARVEST = "Record the production after harvest, or appraise what will not be harvested."
APPRAISE_STAND = "Appraise the stand, and then give consent to replant."
GIVE_CONSENT = "Give consent to replant, if that is practical."
AWAIT_REPLANTING = "Once it is replanted, put the date and cost in the field's findings."
READY = "Ready to check and submit."
# The page of the unit on which each is done. A phone keeps these for use with no signal.
ROUTES = {
    CALL: "log-call",
    INSPECT: "unit",
    AWAIT_HARVEST: "production-new",
    APPRAISE_STAND: "unit",
    GIVE_CONSENT: "consent-new",
    AWAIT_REPLANTING: "unit",
}
LONGEST_REASON = 200


def next_step(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> str:
    """It is stored until the unit next changes, so its words must not depend on the day."""
    if claim.state == Claim.State.RETURNED:
        return _why_returned(claim)
    steps = [check.text for check in obstacles(dossiers, claim, reckoning)]
    steps += [each.unknown.text for each in reckoning.questions if each.waits_for_the_adjuster]
    if not steps:
        return READY
    if first := next(_of_the_visit(dossiers, claim, reckoning), None):
        return first
    later = _left_for_the_harvest(reckoning)
    now = [step for step in steps if step not in later]
    if not now:
        return AWAIT_HARVEST
    # What follows a question explains it, and is left to the claim's own page.
    asked, mark, _ = now[0].partition("?")
    if len(steps) == 1:
        return asked + mark
    return f"{asked}{mark} ({plural(len(steps) - 1, 'more step')} after that.)"


def _left_for_the_harvest(reckoning: Reckoning) -> set[str]:
    """The steps that are about a field whose crop may still be growing."""
    growing = [each for each in unrecorded(reckoning) if each.may_be_growing]
    keys = {each.piece.field.key for each in growing}
    steps = {each.text for each in growing}
    for question in reckoning.questions:
        unknown = question.unknown
        if unknown.field and unknown.field.key in keys:
            steps.add(unknown.text)
    return steps


def address(claim: Claim) -> str:
    """Where the adjuster takes the claim's next step."""
    if claim.state == Claim.State.RETURNED:
        return claim.get_absolute_url()
    if route := ROUTES.get(claim.next_step):
        return reverse(route, args=[claim.unit_id])
    return reverse("claim-finish", args=[claim.pk])


def _last_return(claim_id: int) -> QuerySet[Review, str]:
    returns = Review.objects.filter(settlement__claim=claim_id, decision=Review.Decision.RETURNED)
    return returns.order_by("-pk").values_list("reason", flat=True)[:1]


def _why_returned(claim: Claim) -> str:
    for reason in compiled.rows(_last_return, claim.pk):
        return f"Returned: {Truncator(reason).chars(LONGEST_REASON)}"
    return "Put right what it was returned for."


def _of_the_visit(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> Iterator[str]:
    """The steps that come before there is anything to settle."""
    stories = [piece.field.story for piece in reckoning.pieces]
    if claim.was_approved:
        return
    if not any(story.tickets for story in stories):
        owed = _duties_owed(dossiers, claim)
        if duties.FIRST_CONTACT.name in owed:
            yield CALL
        if duties.INSPECTION.name in owed and claim.kind != ClaimKind.REPLANT:
            yield INSPECT
    is_replanted = any(story.first(EventKind.REPLANTED) for story in stories)
    if claim.kind != ClaimKind.REPLANT or is_replanted or not stories:
        return
    if any(story.consent_to(Act.REPLANT) for story in stories):
        yield AWAIT_REPLANTING
    elif any(story.looks for story in stories):
        yield GIVE_CONSENT
    else:
        yield APPRAISE_STAND


def _duties_owed(dossiers: Dossiers, claim: Claim) -> set[str]:
    deadlines = [each for unit in dossiers.units_of(claim) for each in dossiers.deadlines[unit.pk]]
    owed = (*Deadline.PENDING, Deadline.State.MISSED)
    return {each.duty for each in deadlines if each.state in owed}
