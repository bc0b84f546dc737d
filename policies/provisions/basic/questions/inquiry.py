"""What a claim's records leave unknown. A crop adds its own questions in `crop_unknowns`."""

from collections.abc import Iterator
from typing import ClassVar

from ..case import ClaimKind
from ..field import Field
from . import (
    about_acreage,
    about_causes,
    about_fields,
    about_prevention,
    about_production,
    about_second_crops,
    about_the_county,
    not_handled,
)
from .claim_file import ClaimFile
from .unknowns import Unknown


class Inquiry:
    # How the planting date can keep a field from being insured, or from its full guarantee.
    planting_date_decides: ClassVar[str] = "A field planted late has a lower guarantee, or none."
    has_late_planting: ClassVar[bool] = False

    def __init__(self, file: ClaimFile) -> None:
        self.file = file

    def unknowns(self) -> list[Unknown]:
        """Every question, answered or not. Of two with one key, the crop's own is kept."""
        by_key: dict[str, Unknown] = {}
        for unknown in (*self._of_the_crop(), *self._of_the_basic_provisions()):
            by_key.setdefault(unknown.key, unknown)
        return list(by_key.values())

    def acreage_unknowns(self, field: Field) -> Iterator[Unknown]:
        """What decides whether a whole field is insured, for any kind of claim."""
        yield from ()

    def crop_unknowns(self) -> Iterator[Unknown]:
        """What the crop's indemnity needs."""
        yield from ()

    def signs_of_rules_left_out(self) -> Iterator[not_handled.Sign]:
        """Signs that a rule of this crop applies which Windrow does not work out."""
        yield from ()

    def _of_the_crop(self) -> Iterator[Unknown]:
        for field in self.file.whole_fields:
            yield from self.acreage_unknowns(field)
        if self.file.kind is ClaimKind.INDEMNITY:
            yield from self.crop_unknowns()

    def _of_the_basic_provisions(self) -> Iterator[Unknown]:
        file = self.file
        yield from about_the_county.conditions(file)
        yield from about_acreage.written_agreements(file)
        for sign in (*not_handled.signs(file), *self.signs_of_rules_left_out()):
            yield not_handled.ask(file, sign)
        if file.kind is ClaimKind.PREVENTED:
            yield from about_prevention.unknowns(file)
            yield from about_second_crops.second_crops(file)
            return
        yield from about_acreage.planting_dates(file, self.planting_date_decides)
        if self.has_late_planting:
            yield from about_acreage.late_plantings(file)
        yield from about_fields.disagreements(file)
        yield from about_causes.periods(file)
        yield from about_causes.irrigation(file)
        if file.kind is ClaimKind.INDEMNITY:
            yield from about_causes.only_uninsured(file)
            yield from about_causes.revenue_only(file)
            yield from about_causes.uninsured_seen(file)
            yield from about_fields.consents(file)
            yield from about_fields.replanting(file)
            yield from about_fields.replanted_after_release(file)
            yield from about_fields.direct_sales(file)
            yield from about_production.relations(file)
            yield from about_production.later_harvests(file)
            yield from about_production.standing_crops(file)
            yield from about_production.unharvested(file)
            yield from about_production.pooled_with_a_floor(file)
            yield from about_second_crops.second_crops(file)
        yield from about_fields.ends_of_insurance(file)
