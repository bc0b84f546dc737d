"""What a claim must know of its unit's structure, its own terms and any later amendment."""

from collections.abc import Iterator
from decimal import Decimal

from django.urls import reverse

from claims.dossier import Dossiers
from claims.models import Claim
from policies.book import structure
from policies.book.records import PolicyFile
from policies.models import AcreageLine, Unit
from policies.provisions.basic import later_amendment
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.facts import Source
from policies.provisions.basic.numbers import total
from policies.provisions.basic.questions.unknowns import Errand, Need, Option, Unknown
from policies.provisions.basic.worksheet import Worksheet
from policies.provisions.wording import clause, dollars, trimmed

from .weights import Check, Weight


def amendment_notice(dossiers: Dossiers, claim: Claim) -> str:
    file = dossiers.file(claim.unit)
    changes = [file.terms(line).date("contract_change_date") for line in dossiers.lines_of(claim)]
    if later_amendment.may_apply(file.policy.crop_year, changes):
        return later_amendment.NOTICE
    return ""


def unknowns(dossiers: Dossiers, claim: Claim) -> Iterator[Unknown]:
    """Under CAT, leased units are one if their landlord is."""
    file = dossiers.file(claim.unit)
    unit = dossiers.own(claim.unit)
    leased = [each for each in file.units if any(line.share < 1 for line in file.lines[each.pk])]
    if not file.policy.catastrophic or unit not in leased:
        return
    apart = [each for each in leased if each not in file.settled_together(unit)]
    if unnamed := [each.number for each in apart if not (each.landlord and unit.landlord)]:
        yield Unknown(
            "landlord",
            f"Under CAT, all the land of one crop-share landlord is one unit. Is this unit's "
            f"landlord that of unit {', '.join(unnamed)} too? If so, name them on each unit.",
            "CAT 3",
            "each leased unit has a landlord of its own",
            f"unit{unit.pk}",
            options=(Option("separate", "No: it has a landlord of its own"),),
            errands=(Errand.POLICY,),
            basis="-".join(str(each.pk) for each in apart)[:100],
            need=Need.IF_ANYTHING_IS_PAID,
        )


def needs(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, str]]:
    file = dossiers.file(claim.unit)
    page = file.policy.get_absolute_url()
    for unit in dossiers.units_of(claim):
        for fault in structure.faults(file, unit):
            yield fault, page
    for line in dossiers.lines_of(claim):
        is_agreed = line.answers.keys() & {"agreed_price", "agreed_guarantee"}
        if is_agreed and not file.agreements and not file.policy.catastrophic:
            text = f"{line} has terms that a written agreement sets, and no agreement is on file."
            yield text, page
        if line.prevented and claim.kind == ClaimKind.PREVENTED:
            yield from _prevented_needs(dossiers, line)


def _prevented_needs(dossiers: Dossiers, line: AcreageLine) -> Iterator[tuple[str, str]]:
    file = dossiers.file(line.unit)
    terms = file.terms(line)
    if not (terms.date("sales_closing_date") or terms.date("spring_sales_closing_date")):
        text = f"The sales closing date is missing. {Source.TERMS.label}"
        yield text, f"{file.policy.get_absolute_url()}#terms"
    barred = total(map(Decimal, line.answers.get("bars", {}).values()))
    acres = dossiers.records.determined_acres(line)
    if barred > acres:
        text = f"{line} has {trimmed(acres)} acres, and {trimmed(barred)} are barred."
        yield text, reverse("prevented", args=[line.unit_id])


def checks(dossiers: Dossiers, claim: Claim, sheet: Worksheet | None) -> Iterator[Check]:
    file = dossiers.file(claim.unit)
    page = file.policy.get_absolute_url()
    elections = file.policy.elections
    if sheet:
        for doubt in sheet.doubts:
            yield Check(Weight.NEEDS_EXPLAINING, f"{doubt.text} ({clause(doubt.clause)})")
    if sheet and sheet.uses_a_buy_up and amendment_notice(dossiers, claim):
        text = (
            "The amount rests on bought-up prevented planting coverage, which the rule of "
            f"November 2025 ({later_amendment.CITATION}) ends. Say why it still applies."
        )
        yield Check(Weight.NEEDS_EXPLAINING, text, page)
    is_unsourced = "eligible_acres" in elections and "eligible_source" not in elections
    if claim.kind == ClaimKind.PREVENTED and is_unsourced:
        yield Check(Weight.NOTE, "The eligible acres were entered with no source.", page)
    for unit in dossiers.units_of(claim):
        for text in structure.left_out_of_an_enterprise(file, unit):
            yield Check(Weight.NEEDS_EXPLAINING, text, page)
        is_optional = unit.structure == Unit.Structure.OPTIONAL
        weight = Weight.NEEDS_EXPLAINING if is_optional else Weight.NOTE
        for text in structure.doubts(file, unit):
            yield Check(weight, f"{unit}: {text}", page)
    for text in _like_basic_units(file, claim):
        yield Check(Weight.NOTE, text, page)
    for line in dossiers.lines_of(claim):
        price = line.answers.get("contract_price")
        on_file = {contract.price for contract in file.contracts}
        if price and on_file and Decimal(price) not in on_file:
            text = (
                f"{line} is insured at {dollars(Decimal(price))}, the price of no contract on file."
            )
            yield Check(Weight.NEEDS_EXPLAINING, text, page)


def _like_basic_units(file: PolicyFile, claim: Claim) -> Iterator[str]:
    def own_land(unit: Unit) -> set[object]:
        """The planting periods in which a basic unit has land at a 100% share."""
        owned = [line for line in file.lines[unit.pk] if line.share == 1]
        if unit.structure != Unit.Structure.BASIC or not owned:
            return set()
        if file.crop.units.basic_by_planting_period:
            return {line.practice.period for line in owned}
        return {"any period"}

    unit = file.unit(claim.unit_id)
    alike = [each.number for each in file.units if each != unit and own_land(unit) & own_land(each)]
    if alike and claim.kind == ClaimKind.INDEMNITY and not file.policy.catastrophic:
        yield (
            f"Basic unit {', '.join(alike)} is at a 100% share too. Such land is one basic unit, "
            "unless it is divided into optional units (BP 1)."
        )
