"""Claims that show one crop's own rules. Each is of its place's last settled season."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from appraisals import findings
from appraisals.models import Finding
from claims import lifecycle, review
from claims.accounts import debts, endings
from policies.book import underwriting
from policies.models import CountyTerms, ProcessorContract

from . import seasons, storm
from .after_harvest import IN_DEBT
from .claiming import FarmWithALoss
from .farm import days
from .office import DemoOffice
from .playing import Story
from .seasons import Cropping

PROCESSING = "993"


def stories(office: DemoOffice) -> Iterator[Story]:
    def farm(name: str, cropping: Cropping) -> FarmWithALoss:
        season = seasons.last_settled(cropping, office.today)
        return FarmWithALoss(office, name, season, office.adjuster)

    cabbage = farm("Oak Orchard Farms", seasons.NEW_YORK_SUMMER_CABBAGE)
    yield fresh_and_kraut(cabbage, office.terms(cabbage.season.but(type=PROCESSING), price="3.10"))
    yield replanted(farm("Canal Point Growers", seasons.FLORIDA_SPRING_CORN))
    yield withdrawn(farm("Sawgrass Family Farm", seasons.FLORIDA_FALL_CORN))
    yield harvest_price_rose(farm("Prairie Gold Acres", seasons.DAKOTA_CANOLA))
    wet_county = replace(seasons.DAKOTA_CANOLA, county="Walsh, ND")
    yield prevented(farm("Pembina Hills Partnership", wet_county))
    yield overpaid(farm(IN_DEBT, seasons.OKLAHOMA_CANOLA))
    yield voided(farm("Turkey Creek Acres", seasons.OKLAHOMA_CANOLA))
    yield hay(farm("Big Eau Dairy", seasons.WISCONSIN_ALFALFA), (0.2, 0.12, 0.16))
    yield hay(farm("Clover Lane Farm", seasons.WISCONSIN_ALFALFA), (0.36, 0.2, 0.22))
    yield denied(farm("West Side Fiber", seasons.CALIFORNIA_COTTON))


def fresh_and_kraut(farm: FarmWithALoss, kraut: CountyTerms) -> Story:
    """Fresh and processing cabbage on one unit. Some was sold damaged, and premium is owed."""
    yield from farm.apply(premium_owed=Decimal(4200))
    contract = ProcessorContract(
        policy=farm.policy,
        processor="Example Kraut (demo)",
        acres=40,
        price=3,
        signed_on=farm.county.today(),
        received_on=farm.county.today(),
    )
    underwriting.save_paper(contract, copy=None)
    yield farm.paperwork(farm.season.begins + days(6))
    farm.unit = farm.report(farm.field(32), farm.field(38, kraut, approved_yield=Decimal(600)))
    yield from farm.suffer()
    yield farm.visit(farm.season.harvest + days(8))
    farm.harvest("1", 0.3)
    farm.ticket("1", 1200, "sold", damaged=True, price_received="4.50")
    farm.harvest("2", 0.74)
    farm.answer("sold_without_consent", "appraisable")
    yield from farm.settle()


def replanted(farm: FarmWithALoss) -> Story:
    farm.claim_kind = "replant"
    planted = farm.season.begins
    yield from farm.insure(farm.field(26), farm.field(40))
    yield farm.call(planted + days(11))
    farm.give_notice(seasons.FREEZE, intention="replant", intends_to_claim=False)
    yield farm.visit(planted + days(14))
    plants = [90, 104, 97, 101]
    farm.sample("1", "stand", plants, "replanting", original="240", potential="300")
    farm.photograph("1", standing=0.4)
    farm.consent("1", "replant")
    yield farm.visit(planted + days(20))
    line = farm.line("1")
    line.replanted_on = planted + days(16)
    cost = Finding(line=line, facts={"replant": {"cost_per_acre": "165"}})
    findings.save_finding(cost, by=farm.worker)
    yield from farm.settle()


def withdrawn(farm: FarmWithALoss) -> Story:
    yield from farm.insure(level="0.60")
    yield from farm.suffer(before_harvest=45)
    yield farm.visit(farm.season.harvest + days(4))
    lifecycle.withdraw(farm.claim, reason="The crop recovered.")


def harvest_price_rose(farm: FarmWithALoss) -> Story:
    """Paid for drought on the projected price, and again when the harvest price was higher."""
    harvest = farm.season.harvest
    yield from farm.insure(level="0.75", plan="RP")
    yield from farm.suffer(cause=seasons.DROUGHT)
    yield farm.visit(harvest + days(4))
    storm.dry_season(farm)
    farm.harvest("1", 0.49)
    yield from farm.settle()
    yield farm.visit(harvest + days(40))
    lifecycle.reopen(farm.claim, reason="The harvest price is above the projected price.")
    yield from farm.settle()


def prevented(farm: FarmWithALoss) -> Story:
    """The farm has grown too little canola to cover it, so wheat lends 15 acres."""
    farm.claim_kind = "prevented"
    final = farm.season.dates["final_planting_date"]
    years = [
        {"crop_year": farm.season.crop_year - back, "acres": acres}
        for back, acres in ((4, 150), (3, 170), (2, 140), (1, 160))
    ]
    eligibility = {
        "history": {"years": years},
        "uninsured_acres": "0",
        "lenders": [{"crop": "Spring wheat", "acres": "90", "payment_per_acre": "131.5"}],
    }
    yield from farm.apply(elections=eligibility)
    yield farm.call(final + days(1))
    farm.unit = farm.report(farm.field(120), farm.field(65, prevented=True, planted_on=None))
    farm.give_notice(seasons.RAIN, kind="prevented", occurred_on=final - days(20))
    yield farm.visit(final + days(6))
    farm.inspect("Field 2 is under water at the north end, and too wet to drive on.")
    yield farm.visit(final + days(30))
    farm.answer("second_crop", "none")
    farm.answer("bars", "none")
    yield from farm.settle()


def _paid(farm: FarmWithALoss, part_of_a_crop: float) -> Story:
    yield from farm.insure(level="0.75")
    yield from farm.suffer(cause=seasons.HAIL)
    yield farm.visit(farm.season.harvest + days(9))
    farm.harvest("1", part_of_a_crop)
    yield from farm.settle()


def overpaid(farm: FarmWithALoss) -> Story:
    """A ticket has lately turned up. The claim is corrected, and the insured told of the debt."""
    reason = "The elevator sent a further ticket, for 22,000 lb."
    yield from _paid(farm, 0.35)
    yield farm.visit(farm.office.ago(12))
    farm.ticket("1", 22_000, moisture="8.4")
    lifecycle.reopen(farm.claim, reason=reason)
    farm.sign_and_submit()
    yield farm.desk(farm.office.ago(9))
    farm.approve()
    debts.give_notice(farm.claim, on=farm.county.today(), reason=reason, by=farm.office.supervisor)


def voided(farm: FarmWithALoss) -> Story:
    yield from _paid(farm, 0.55)
    yield farm.desk(farm.office.ago(38))
    reason = "Loads sold to a second buyer were concealed."
    endings.void(farm.claim, clause="BP 27", reason=reason, by=farm.office.supervisor)
    debts.give_notice(farm.claim, on=farm.county.today(), reason=reason, by=farm.office.supervisor)


def hay(farm: FarmWithALoss, cuttings: tuple[float, float, float]) -> Story:
    """Each of three cuttings gave this part of a good year's crop."""
    last_cut = farm.season.harvest
    yield from farm.insure(level="0.75")
    yield from farm.suffer(before_harvest=115)
    for number, part in enumerate(cuttings, start=1):
        removed = last_cut - days(43 * (len(cuttings) - number))
        yield farm.call(removed - days(20))
        farm.tell_of("pre_harvest", harvest_start=removed - days(3))
        yield farm.visit(removed - days(15))
        farm.inspect(f"Cutting {number} is thin.")
        yield farm.visit(removed + days(5))
        farm.happened("1", "cutting_removed", on=removed, cutting=number)
        farm.ticket("1", farm.part_of_a_crop("1", part), on=removed, cutting=number)
    farm.happened("1", "harvested", on=last_cut)
    yield from farm.settle()


def denied(farm: FarmWithALoss) -> Story:
    yield from farm.insure(level="0.60")
    yield from farm.suffer(before_harvest=80, cause=seasons.IRRIGATION_FAILED)
    yield farm.visit(farm.season.harvest + days(15))
    farm.harvest("1", 0.32)
    farm.sign_and_submit()
    yield farm.desk(farm.season.harvest + days(41))
    reason = "The water records that we asked for twice were not provided."
    review.deny(
        farm.claim, version=1, by=farm.office.supervisor, clause="BP 14(e)(5)", reason=reason
    )
