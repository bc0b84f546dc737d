"""Entering and changing policyholders, policies and units."""

import json
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.contrib.postgres.search import SearchQuery
from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from policies.formats.facts import as_validation_error
from policies.formats.parsing import fold
from policies.formats.uploads import Upload, store
from policies.models import (
    AcreageLine,
    Assignment,
    Policy,
    Policyholder,
    ProcessorContract,
    Transfer,
    Unit,
    WrittenAgreement,
)
from policies.models.attribution import attributed
from policies.models.locks import mark_changed, mark_policy_changed
from policies.office.settings import clock_of
from policies.provisions import CROPS, CaseError, check_elections
from policies.provisions.basic.case import Combining
from policies.provisions.basic.dates import Period, Setting
from policies.provisions.basic.rules import CAT_COVERAGE
from policies.provisions.wording import day
from policies.terms.resolving import ResolvedTerms

from . import structure
from .acreage import check_lines_of
from .losses import losses_on
from .payees import check_assignment, check_transfer
from .records import PolicyFile, elections_of, load_file

Paper = ProcessorContract | WrittenAgreement | Assignment | Transfer

FEW_MATCHES = 300
SPRING_OR_ONLY_CLOSING = ("spring_sales_closing_date", "sales_closing_date")
# The one ground for changing elections after sales closing.
ERROR_CORRECTED = "error_corrected"
COVERAGE_STEP = Decimal("0.05")
COVERAGE_LEVELS = [CAT_COVERAGE + COVERAGE_STEP * step for step in range(8)]


def search_words(policy: Policy) -> str:
    number = fold(policy.number)
    spellings = [number, number.replace(" ", ""), *(part.lstrip("0") for part in number.split())]
    name = policy.policyholder.name
    return " ".join(dict.fromkeys([*spellings, fold(name), fold(name.replace("'", " "))]))


def search(policies: QuerySet[Policy], text: str) -> QuerySet[Policy]:
    """Every word typed must begin a word of the policy's number or its holder's name."""
    words = fold(text).split()
    if not words:
        return policies.none()
    query = " & ".join(f"'{word}':*" for word in words[:8])
    matching = Q(search=SearchQuery(query, search_type="raw", config="simple"))
    # PostgreSQL expects many rows to match a prefix, and would read the whole book to find one.
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
        ids = list(Policy.objects.filter(matching).values_list("pk", flat=True)[: FEW_MATCHES + 1])
        cursor.execute("SET LOCAL enable_seqscan TO DEFAULT")
    if len(ids) > FEW_MATCHES:
        return policies.filter(matching)
    return policies.filter(pk__in=ids)


@transaction.atomic
@attributed()
def save_policyholder(holder: Policyholder) -> Policyholder:
    if holder.wants_reminders and not holder.email:
        raise ValidationError({"email": "Reminders need an email address."})
    holder.save()
    policies = list(holder.policies.all())
    for policy in policies:
        policy.words = search_words(policy)
        policy.updated_at = timezone.now()
    Policy.objects.bulk_update(policies, ["words", "updated_at"])
    mark_changed(Unit.objects.filter(policy__policyholder=holder), "The policyholder was edited")
    return holder


def check_policy(policy: Policy) -> None:
    """Complete a policy's elections, and refuse those that the provisions do not offer."""
    crop = policy.provisions
    if not policy.plan:
        policy.plan = crop.plans[0].value if len(crop.plans) == 1 else ""
    if policy.catastrophic:
        policy.coverage_level = CAT_COVERAGE
        policy.price_percent = Decimal(1)
    if policy.coverage_level not in COVERAGE_LEVELS:
        raise ValidationError({"coverage_level": "Levels run from 50% to 85%, in steps of 5."})
    setting = Setting(policy.crop_year, policy.county.state, policy.county.name)
    header = {"crop": policy.crop, "crop_year": policy.crop_year, "plan": policy.plan or None}
    _check_elections(setting, json.dumps({**header, **elections_of(policy)}, default=str))
    policy.words = search_words(policy)
    policy.updated_at = timezone.now()


@lru_cache(maxsize=4096)
def _check_elections(setting: Setting, as_text: str) -> None:
    elections = json.loads(as_text)
    try:
        check_elections(elections)
        CROPS[elections["crop"]].edition_in(setting)
    except CaseError as error:
        raise as_validation_error(error) from None


def elections_close(file: PolicyFile) -> date | None:
    """The last day to change elections: in spring, if there is such a date and no fall acreage."""
    terms = [file.terms(line) for line in file.all_lines]
    has_fall_acreage = any(each.setting.period is Period.FALL for each in terms)
    offered = [file.terms_for(row.type, row.practice) for row in file.book.rows(file.place)]
    names: tuple[str, ...] = SPRING_OR_ONLY_CLOSING
    if has_fall_acreage:
        names = ("sales_closing_date",)

    def closings(candidates: list[ResolvedTerms]) -> Iterator[date]:
        for candidate in candidates:
            for name in names:
                if when := candidate.date(name):
                    yield when
                    break

    # With no acreage to go by, it is the last day on which any of the county's types closes.
    closing = min(closings(terms), default=None) or max(closings(offered), default=None)
    clock = clock_of(file.policy.county)
    if not closing:
        return None
    return clock.last_timely(clock.instant(closing)).date()


@transaction.atomic
@attributed()
def save_policy(policy: Policy, *, corrects_an_error: bool = False) -> Policy:
    check_policy(policy)
    policy.validate_constraints()
    if policy.pk:
        before = load_file(policy.pk)
        _check_move(before, policy)
        if not corrects_an_error:
            _check_elections_are_open(before, policy)
        for unit in before.units:
            unit.policy = policy
            if fault := _structure_fault(unit):
                raise ValidationError({"catastrophic": f"{unit}: {fault}"})
            if before.policy.catastrophic and not policy.catastrophic:
                _check_lines(unit, before.lines[unit.pk], at="catastrophic")
    ground = ERROR_CORRECTED if corrects_an_error else ""
    with attributed(ground=ground):
        policy.save()
    mark_policy_changed(policy.pk, "The policy was edited")
    return policy


def _check_elections_are_open(before: PolicyFile, policy: Policy) -> None:
    elected = ("plan", "catastrophic", "coverage_level", "price_percent")
    changed = any(getattr(before.policy, name) != getattr(policy, name) for name in elected)
    if not changed and _options(before.policy) == _options(policy):
        return
    closing = elections_close(before)
    if closing and policy.county.today() > closing:
        message = (
            f"Elections closed on {day(closing)} (section {policy.provisions.elections_clause} "
            "and BP 3(b)). They can be changed now only to correct an error."
        )
        raise ValidationError({"corrects_an_error": message})


def _check_move(before: PolicyFile, policy: Policy) -> None:
    """An approved claim stays with the county, the year and the insured that it was for."""
    fixed = ("crop_year", "county", "crop", "policyholder")
    moved = [name for name in fixed if getattr(before.policy, name) != getattr(policy, name)]
    if not moved:
        return
    if any(losses_on(unit).has_an_approval for unit in before.units):
        message = "A claim on this policy has been approved, so this can no longer be changed."
        raise ValidationError(dict.fromkeys(moved, message))
    if any(line.shared_land_id for line in before.all_lines):
        message = "Its land is linked to a companion policy. Remove that link first."
        raise ValidationError(dict.fromkeys(moved, message))


def _options(policy: Policy) -> dict[str, Any]:
    options = policy.provisions.options
    return {name: value for name, value in policy.elections.items() if name in options}


def _structure_fault(unit: Unit) -> str:
    if unit.policy.catastrophic and unit.structure != Unit.Structure.BASIC:
        return "CAT coverage has basic units only (CAT 3)."
    return ""


def check_unit(unit: Unit) -> None:
    if unit.acreage_reported_on and unit.acreage_reported_on > unit.policy.county.today():
        raise ValidationError({"acreage_reported_on": "That date is in the future."})
    if fault := _structure_fault(unit):
        raise ValidationError({"structure": fault})
    is_by_organic = unit.divided_by == Unit.Division.ORGANIC
    is_optional = unit.structure == Unit.Structure.OPTIONAL
    is_basic = unit.structure == Unit.Structure.BASIC
    if is_basic or not (is_optional or is_by_organic):
        unit.divided_by = ""
    crop = unit.policy.provisions
    if unit.divided_by == Unit.Division.TYPE and not crop.units.optional_by_type:
        raise ValidationError({"divided_by": f"{crop.name} has no optional units by type."})


def check_new_structure(unit: Unit, was: str) -> None:
    is_made_optional = unit.structure == Unit.Structure.OPTIONAL and was != Unit.Structure.OPTIONAL
    if not (unit.pk and is_made_optional):
        return
    if cause := losses_on(unit).first_cause:
        message = (
            f"A cause of loss is on file: {cause}. A unit cannot be made optional after that "
            "(BP 25(b)(2) and 34)."
        )
        raise ValidationError({"structure": message})


def _check_lines(unit: Unit, lines: list[AcreageLine], *, at: str) -> None:
    try:
        check_lines_of(unit, lines)
    except ValidationError as error:
        raise ValidationError({at: error.messages}) from None


def _check_enterprise(unit: Unit, lines: list[AcreageLine]) -> None:
    twin = structure.twin_fault(unit, lines, structure.stored_enterprise_units(unit))
    if fault := twin or structure.parcel_fault(unit, lines):
        raise ValidationError({"structure": fault})


@transaction.atomic
@attributed()
def save_unit(unit: Unit) -> Unit:
    check_unit(unit)
    unit.validate_constraints()
    if unit.pk:
        was = Unit.objects.get(pk=unit.pk)
        lines = list(unit.lines.select_related("type", "practice"))
        check_new_structure(unit, was.structure)
        _check_lines(unit, lines, at="structure")
        is_reported_now = unit.acreage_reported_on and not was.acreage_reported_on
        if unit.structure != was.structure or unit.divided_by != was.divided_by or is_reported_now:
            _check_enterprise(unit, lines)
    unit.save()
    Policy.objects.filter(pk=unit.policy_id).update(updated_at=timezone.now())
    mark_policy_changed(unit.policy_id, "The unit was edited")
    return unit


@transaction.atomic
@attributed()
def combine_units(
    *, lead: Unit, others: list[Unit], because: Combining = Combining.NO_RECORDS
) -> None:
    """Optional units that lack separate records, or do not comply, are settled as one."""
    if lead.policy.catastrophic:
        raise ValidationError("Under CAT, the shares and the landlords decide the units (CAT 3).")
    if others:
        for unit in (lead, *others):
            _check_combinable(unit, lead)
    if others and not lead.combined.exists():
        # A claim that was made in time, and paid, carries those that are joined to it later.
        lead, *others = sorted([lead, *others], key=lambda unit: -losses_on(unit).approved)
    kept = [unit.pk for unit in others]
    parted = lead.combined.exclude(pk__in=kept)
    settled_with = losses_on(lead).settled_with if parted else ()
    if settled := next((unit for unit in parted if unit.pk in settled_with), None):
        raise ValidationError(
            f"{settled} has been settled as one with unit {lead.number}, so they stay combined "
            "(BP 6(i) and 25(b)(2))."
        )
    parted.update(combined_with=None, combined_because="")
    Unit.objects.filter(pk__in=kept).update(combined_with=lead, combined_because=because.value)
    mark_policy_changed(lead.policy_id, "Optional units were combined or separated")


def _check_combinable(unit: Unit, lead: Unit) -> None:
    if unit.structure != Unit.Structure.OPTIONAL or unit.policy_id != lead.policy_id:
        raise ValidationError(f"{unit} is not an optional unit of this policy.")
    if unit.is_denied:
        raise ValidationError(f"Liability on {str(unit).lower()} was denied.")
    follows_another = unit.combined_with_id not in (None, lead.pk)
    if follows_another or (unit != lead and unit.combined.exists()):
        raise ValidationError(f"{unit} is already combined with another unit.")


@transaction.atomic
@attributed()
def save_paper(paper: Paper, *, copy: Upload | None) -> None:
    if isinstance(paper, ProcessorContract) and not (paper.acres or paper.production):
        raise ValidationError({"acres": "A contract states its acres, its production, or both."})
    if isinstance(paper, Assignment):
        check_assignment(paper)
    if isinstance(paper, Transfer):
        check_transfer(paper)
    if copy:
        store(paper.copy, copy.content, copy.suffix)
        paper.sha256 = copy.sha256
    paper.save()
    mark_policy_changed(paper.policy_id, f"The policy's {paper._meta.verbose_name} was filed")


@transaction.atomic
@attributed()
def renew(policy: Policy) -> Policy:
    """The same elections and units in the next crop year. Acreage is reported afresh."""
    units = list(policy.units.all())
    renewed = Policy(
        number=policy.number,
        policyholder=policy.policyholder,
        agent=policy.agent,
        crop=policy.crop,
        crop_year=policy.crop_year + 1,
        county=policy.county,
        plan=policy.plan,
        catastrophic=policy.catastrophic,
        coverage_level=policy.coverage_level,
        price_percent=policy.price_percent,
        elections=_options(policy),
        application_accepted_on=policy.application_accepted_on,
    )
    save_policy(renewed)
    Unit.objects.bulk_create(
        Unit(
            policy=renewed,
            number=unit.number,
            structure=unit.structure,
            divided_by=unit.divided_by,
            landlord=unit.landlord,
            adjuster_id=unit.adjuster_id,
        )
        for unit in units
    )
    return renewed


@transaction.atomic
def save_elections(policy: Policy, elections: dict[str, Any]) -> Policy:
    """For the facts that are kept with a policy. Nothing is written where none differs."""
    if elections == policy.elections:
        return policy
    policy.elections = elections
    return save_policy(policy)
