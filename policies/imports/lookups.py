"""Crops, plans, counties, types and practices, by RMA's code or by name."""

import re
from typing import Any

from policies.formats.parsing import Habits, fold, read_code, read_whole
from policies.formats.states import State, find_state
from policies.models import County, CropType, Practice
from policies.models.terms import Coded
from policies.provisions import CROPS
from policies.provisions.basic.case import Plan
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.facts import FIRST_YEAR, LAST_YEAR
from policies.terms.counties import Counties

from .columns import Column
from .rma_counties import identify_county
from .sheets import CellError, SheetRow

PLAN_CODES = {"01": Plan.YP, "02": Plan.RP, "03": Plan.RP_HPE, "50": Plan.DOLLAR, "90": Plan.APH}
CROP_CODES = {crop.rma_code: crop for crop in CROPS.values()}
_CROP_WORDS = {crop.key: set(fold(f"{crop.key} {crop.name}").split()) for crop in CROPS.values()}
_UNNAMED = re.compile(r"(?:County|Type|Practice) (\d{3})", re.IGNORECASE)


def _is_code(text: str) -> bool:
    return bool(re.fullmatch(r"\d+([.,]0+)?", text))


def read_crop(text: str, habits: Habits) -> Crop:
    """By code, by name, or by a part of its name that holds the whole of its key."""
    if text in CROPS:
        return CROPS[text]
    if _is_code(text):
        code = read_code(text, 4)
        if code in CROP_CODES:
            return CROP_CODES[code]
    words = set(fold(text).split())
    for key, own in _CROP_WORDS.items():
        if set(key.split("_")) <= words <= own:
            return CROPS[key]
    raise ValueError(f"“{text}” is not one of: {', '.join(CROPS)}.")


def read_plan(text: str, habits: Habits) -> str:
    if _is_code(text):
        wanted = read_code(text, 2)
    else:
        wanted = fold(text).replace(" ", "")
    for code, plan in PLAN_CODES.items():
        if wanted in (code, fold(plan).replace(" ", ""), fold(plan.label).replace(" ", "")):
            return plan.value
    raise ValueError(f"“{text}” is not one of: {', '.join(Plan)}.")


def read_state(text: str, habits: Habits) -> State:
    name_or_code = read_code(text, 2) if _is_code(text) else text
    if state := find_state(name_or_code):
        return state
    raise ValueError(f"“{text}” is not a state.")


def read_year(text: str, habits: Habits) -> int:
    year = read_whole(text, habits)
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(f"“{text}” is not a crop year. Write it with four digits.")
    return year


def code_column(name: str, width: int = 3) -> Column:
    return Column(name, lambda text, habits: read_code(text, width))


CROP_YEAR = Column("crop_year", read_year, ("year", "commodity year"), required=True)


class Lookups:
    def __init__(self) -> None:
        self.counties = Counties()
        self._coded: dict[Any, list[Any]] = {
            model: list(model.objects.all()) for model in (CropType, Practice)
        }
        self._found: dict[tuple[Any, ...], Any] = {}
        # Types and practices made from a name alone, which may be a slip in typing.
        self.added: list[Coded] = []

    @staticmethod
    def _name_and_code(row: SheetRow, column: str) -> tuple[str, str]:
        name = row.values.get(column, "")
        code = row.values.get(f"{column}_code", "")
        if unnamed := _UNNAMED.fullmatch(name):
            return "", code or unnamed[1]
        if _is_code(name) and len(name.split(".")[0].lstrip("0")) <= 3:
            return "", code or read_code(name, 3)
        return name, code

    @staticmethod
    def agreed(row: SheetRow, column: str, code_column: str) -> Any:
        """The value of a column, of its code's column, or of both if they agree."""
        given = [row.values[name] for name in (column, code_column) if name in row.values]
        if len(given) == 2 and given[0] != given[1]:
            raise CellError(code_column, f"It does not go with the row's {column}.")
        if not given:
            return None
        return given[0]

    def county(self, row: SheetRow) -> County:
        state = self.agreed(row, "state", "state_code") or row.need("state")
        key = (state, row.values.get("county"), row.values.get("county_code"))
        if key not in self._found:
            self._found[key] = self._county(state, *self._name_and_code(row, "county"))
        found: County = self._found[key]
        return found

    def _county(self, state: State, name: str, code: str) -> County:
        if not name and not code:
            raise CellError("county", "It is empty, and is needed.")
        try:
            if not code:
                return self.counties.named(state, name)
            coded = self.counties.by_code(state.abbreviation, code)
            named = None
            if name:
                named = self.counties.by_name(state.abbreviation, name)
            if named and (named.code not in ("", code) or (coded and coded.key and coded != named)):
                raise ValueError(f"{named} does not have the code {code}.")
            if name and not (coded and coded.key):
                return identify_county(self.counties, state.abbreviation, code, name)
            return coded or self.counties.add(state.abbreviation, code)
        except ValueError as error:
            raise CellError("county", str(error)) from None

    def type_and_practice(
        self, row: SheetRow, crop: Crop, *, may_add: bool
    ) -> tuple[CropType, Practice]:
        crop_type = self._type_or_practice(row, crop, CropType, may_add)
        practice = self._type_or_practice(row, crop, Practice, may_add)
        return crop_type, practice

    def _type_or_practice(self, row: SheetRow, crop: Crop, model: Any, may_add: bool) -> Any:
        column = model.holder
        key = (model, crop.key, row.values.get(column), row.values.get(f"{column}_code"))
        if key not in self._found:
            name, code = self._name_and_code(row, column)
            self._found[key] = self._choose(model, crop, column, name, code, may_add)
        return self._found[key]

    def _choose(
        self, model: Any, crop: Crop, column: str, name: str, code: str, may_add: bool
    ) -> Coded:
        own: list[Coded] = [each for each in self._coded[model] if each.crop == crop.key]
        if code:
            return self.coded(model, crop, code, name, rename=False)
        if name:
            matching = [each for each in own if fold(each.name) == fold(name)]
        else:
            matching = own
        if len(matching) == 1 or (name and matching):
            return matching[0]
        if name and may_add and len(name) <= 80:
            added: Coded = model.objects.create(crop=crop.key, name=name)
            self.added.append(added)
            self._coded[model].append(added)
            return added
        names = "; ".join(each.name for each in own[:12])
        if name:
            cause = f"“{name}” is not a {column} of {crop.name.lower()}."
        else:
            cause = "It is empty."
        raise CellError(column, f"{cause} It has: {names}.")

    def by_id(self, model: Any, pk: int) -> Any:
        return next(each for each in self._coded[model] if each.pk == pk)

    def coded(self, model: Any, crop: Crop, code: str, name: str = "", *, rename: bool) -> Any:
        """By RMA's code. One that is new is added, under a stand-in name if it has none yet."""
        own = [each for each in self._coded[model] if each.crop == crop.key]
        found = next((each for each in own if each.code == code), None)
        if not found:
            uncoded = (each for each in own if not each.code and fold(each.name) == fold(name))
            found = next(uncoded, None)
        if not found:
            stand_in = f"{model.holder.title()} {code}"
            found = model.objects.create(crop=crop.key, code=code, name=name[:80] or stand_in)
            self._coded[model].append(found)
        elif not found.code or (name and (rename or _UNNAMED.fullmatch(found.name))):
            found.code = code
            found.name = name[:80]
            found.save()
        return found
