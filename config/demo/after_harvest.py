"""Claims on the crop that was harvested last. They fill the supervisor's desk."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from claims import companions, review
from policies.book import acreage, boundaries, underwriting
from policies.models import AcreageRevision, Assignment
from policies.models.attribution import attributed

from .claiming import FarmWithALoss
from .farm import days
from .office import DemoOffice
from .playing import Story
from .seasons import just_harvested

# With an eighth of a crop, this is well over what needs a second review.
LARGE_CROP_DOLLARS = 480_000
# This farm was overpaid last season, and the debt will come off what it is owed now.
IN_DEBT = "Twin Rivers Farms"


def stories(office: DemoOffice) -> Iterator[Story]:
    season = just_harvested(office.today)

    def farm(name: str) -> FarmWithALoss:
        return FarmWithALoss(office, name, season, office.adjuster)

    yield ready_to_submit(farm("Meadowlark Farm"))
    yield in_review(farm("Ridge Road Growers"))
    yield returned(farm("Oxbow Family Farm"))
    yield awaiting_payment(farm(IN_DEBT))
    yield shared_field(farm("Northgate Farms"), farm("Old Mill Land Trust"))
    yield large(FarmWithALoss(office, "Broadacre Company", season, office.colleague))


def _two_fields(farm: FarmWithALoss) -> Story:
    """One is harvested. The other is not worth it, so it is appraised and released."""
    acres = farm.figures.usual_acres
    yield from farm.insure(farm.field(acres), farm.field(acres // 3))
    yield from farm.suffer(before_harvest=30)
    yield farm.call(farm.season.harvest - days(20))
    farm.tell_of("no_harvest", harvest_should_start=farm.season.harvest - days(2))
    yield farm.visit(farm.season.harvest - days(14))
    farm.appraise("2", 0.18)
    farm.photograph("2", standing=0.2)
    farm.consent("2", "destroy")
    farm.happened("2", "torn_out")
    yield from farm.finish_harvest()


def ready_to_submit(farm: FarmWithALoss) -> Story:
    yield from _two_fields(farm)
    yield farm.visit(farm.office.ago(1))
    farm.harvest("1", 0.48)
    farm.answer("second_crop", "none")


def in_review(farm: FarmWithALoss) -> Story:
    yield from _two_fields(farm)
    yield farm.visit(farm.office.ago(6))
    farm.harvest("1", 0.41)
    farm.answer("second_crop", "none")
    farm.sign_and_submit()


def _submitted(farm: FarmWithALoss, part_of_a_crop: float) -> Story:
    yield from farm.suffer()
    yield from farm.finish_harvest()
    yield farm.visit(farm.office.ago(11))
    farm.harvest("1", part_of_a_crop)
    farm.sign_and_submit()


def returned(farm: FarmWithALoss) -> Story:
    yield from farm.insure()
    yield from _submitted(farm, 0.33)
    yield farm.desk(farm.office.ago(2))
    reason = "The buyer's sheet shows a second load. Add it, and submit again."
    review.send_back(farm.claim, version=1, by=farm.office.supervisor, reason=reason)


def awaiting_payment(farm: FarmWithALoss) -> Story:
    """A bank is its assignee."""
    yield from farm.insure(level="0.75")
    bank = Assignment(
        policy=farm.policy, name="Example State Bank (demo)", received_on=farm.county.today()
    )
    underwriting.save_paper(bank, copy=None)
    yield from _submitted(farm, 0.3)
    yield farm.desk(farm.office.ago(7))
    farm.approve()


def large(farm: FarmWithALoss) -> Story:
    yield from farm.insure(farm.field(LARGE_CROP_DOLLARS // farm.figures.good_value), level="0.75")
    yield from _submitted(farm, 0.125)
    yield farm.desk(farm.office.ago(3))
    farm.approve(note="The photograph and the buyer's records bear out the low yield.")


def shared_field(tenant: FarmWithALoss, landlord: FarmWithALoss) -> Story:
    """Both are in review. The tenant's acres were put up after the loss, as the review shows."""
    planted = tenant.season.begins
    same: dict[str, Any] = {"farm": "3870", "planted_on": planted}
    yield from tenant.apply("0.75")
    yield from landlord.apply("0.65")
    yield tenant.paperwork(planted + days(6))
    landlord.unit = landlord.report(landlord.field(54, share=Decimal("0.33"), **same))
    tenant.unit = tenant.report(tenant.field(45, share=Decimal("0.67"), **same))
    boundaries.set_boundary(tenant.line("1"), landlord.line("1").boundary.outline)
    companions.link([(tenant.line("1"), landlord.line("1"))], by=tenant.worker)
    yield from tenant.suffer()
    yield from tenant.finish_harvest()
    yield tenant.visit(tenant.office.ago(4))
    line = tenant.line("1")
    line.acres = Decimal(54)
    with attributed(reason="The FSA report and the landlord both give 54 acres."):
        acreage.save_line(line, by=tenant.worker, ground=AcreageRevision.Ground.TRANSPOSED)
    tenant.harvest("1", 0.36)
    tenant.sign_and_submit()
    landlord.answer_as_usual()
    landlord.sign_and_submit()
