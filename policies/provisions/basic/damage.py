"""Which fields a cause of loss can have damaged, given when it came and when the crop was there."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from .causes import CAUSES, LASTING, Peril
from .field import Field
from .keys import CauseKeys

# These do their harm whether or not the crop is in the field.
AT_ANY_TIME = (Peril.PRICE, Peril.STORAGE, Peril.MARKETING)


@dataclass(frozen=True)
class Damage:
    """A cause of loss. With no `fields`, it met every field on which the crop then stood."""

    record: int
    code: str
    avoidable: bool = False
    began: date | None = None
    ended: date | None = None
    discovered: date | None = None
    fields: frozenset[str] = frozenset()

    @property
    def name(self) -> str:
        return CAUSES[self.code].name

    @property
    def peril(self) -> Peril | None:
        return CAUSES[self.code].peril

    @property
    def lasts(self) -> bool:
        return self.code in LASTING

    @property
    def over_by(self) -> date | None:
        """The day by which it had ended. None for a lasting cause that may be going on still."""
        if self.ended or self.lasts:
            return self.ended
        return self.began or self.discovered

    def named(self, fields: Sequence[Field]) -> list[Field]:
        """The fields that it is recorded on, which is all of them if it names none."""
        return [field for field in fields if not self.fields or field.whole_key in self.fields]

    def met(self, fields: Sequence[Field]) -> list[Field]:
        """The fields on which it found a crop."""
        return [field for field in self.named(fields) if self._found_a_crop(field)]

    def _found_a_crop(self, field: Field) -> bool:
        if self.peril in AT_ANY_TIME:
            return True
        cleared = field.story.cleared_on
        too_early = self.over_by and field.planted and self.over_by < field.planted
        too_late = self.began and cleared and self.began > cleared
        return not (too_early or too_late)

    def keys(self, fields: Sequence[Field], others: Sequence["Damage"]) -> CauseKeys:
        """Its period and its fields, as a case has them. What makes no difference is left out."""
        keys = CauseKeys(code=self.code)
        if self.avoidable:
            keys["avoidable"] = True
        if self.began:
            keys["date"] = self.began.isoformat()
        if self.ended:
            keys["until"] = self.ended.isoformat()
        elif self.lasts and any(self._began_before(field) for field in fields):
            keys["continuing"] = True
        planted = [field for field in fields if field.is_planted]
        met = self.met(planted)
        if not met and not any(other.met(planted) for other in others):
            # With no other cause for the loss, the rules must find this one uninsured.
            met = self.named(planted) or planted
        if len(met) < len(planted):
            prevented = [field for field in self.named(fields) if not field.is_planted]
            keys["lines"] = [field.id for field in met + prevented]
        return keys

    def _began_before(self, field: Field) -> bool:
        begins = field.standing.begins
        return bool(self.began and begins and self.began < begins.date)
