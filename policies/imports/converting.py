"""Figures in a file's own units, as the crop counts them. An inexact unit is asked about."""

from collections.abc import Mapping
from decimal import Decimal

from policies.formats.measures import (
    ACRES_IN,
    DOLLARS_IN,
    PACKAGES,
    POUNDS_IN,
    StatedUnit,
    split_amount,
    take_unit,
    unit_named,
    words_of,
)
from policies.formats.parsing import ExactNumber, read_number
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.numbers import ONE, plain

from .base import Importer, Question
from .columns import Dimension, to_places
from .layouts import Layout
from .sheet_rows import CellError, SheetRow

PLACES = 6
# The pounds that someone may say are in one bushel, bale or other package.
LIGHTEST = Decimal("0.1")
HEAVIEST = 200_000
# Offered, and never assumed.
USUAL_POUNDS = {("canola", "bushel"): "50"}
# In a title these may be Montana and Tennessee, and not tonnes and tons.
STATES_TOO = ("mt", "tn")
# A title's “Load sheet” or “Bale list” says nothing of its figures.
TELLING_IN_A_TITLE = (*POUNDS_IN, "bushel", "hectare")


class Converter:
    def __init__(self, importer: Importer, layout: Layout) -> None:
        self.importer = importer
        self.layout = layout
        self.columns = layout.vocabulary.columns
        self.matched = layout.matched
        self.dimensions: Mapping[str, Dimension] = {
            name: column.dimension
            for name, column in self.columns.items()
            if column.dimension and (name in self.matched or name == "quantity")
        }
        # By column, unit and crop, the conversions that have been noted.
        self._noted: set[tuple[str, StatedUnit, str]] = set()
        # By column and crop, a unit that an earlier row gave.
        self._units_above: dict[tuple[str, str], StatedUnit] = {}
        words = words_of(" ".join([layout.table.name, layout.table.preamble, *layout.remarks]))
        units = (take_unit([word])[0] for word in words if word not in STATES_TOO)
        self.in_the_title = [unit.of for unit in units if unit and unit.of in TELLING_IN_A_TITLE]

    def convert(self, row: SheetRow, crop: Crop) -> None:
        """Turn the row's `measured` figures into `values`, in the crop's own measure."""
        if "uom" in row.values:
            self._take_the_rows_unit(row, crop)
        for (name, key), above in self._units_above.items():
            if key == crop.key and name in row.values:
                self.ask_its_unit(row, name, crop, f"a row above it is in {above}", str(above))
        if self.in_the_title or row.measured:
            self._doubt_those_with_no_unit(row, crop)
        for name, (figure, unit) in row.measured.items():
            factor = self._factor(row, name, unit, crop)
            # A third of a ton has no last digit, and would round the wrong way without this.
            value = plain(round(figure * factor, 12))
            if factor != 1:
                value = to_places(value, PLACES)
                self._units_above[name, crop.key] = unit
                self._note_conversion(name, unit, crop, f"{figure:,f} is {value:,f}")
            try:
                row.values[name] = self.columns[name].read(
                    ExactNumber(f"{value:f}"), self.layout.habits
                )
            except ValueError as error:
                raise CellError(self._heading(name), str(error)) from None
        row.measured = {}

    def ask_its_unit(self, row: SheetRow, name: str, crop: Crop, why: str, likely: str) -> None:
        own = _own_unit(self.dimensions[name], crop)
        question = Question(
            f"unit-of-{name}",
            f"“{self._heading(name)}” states no unit, and {why}. What is it in? Windrow counts "
            f"it in {own}.",
            suggested=likely,
        )
        answer = self.importer.ask(question, row.line, self._heading(name))
        unit = unit_named(answer)
        if not unit:
            raise CellError(self._heading(name), f"“{answer}” is not a unit that Windrow knows.")
        row.measured[name] = self._as_a_number(name, row.values.pop(name)), unit

    def _heading(self, name: str) -> str:
        heading = self.matched.get(name) or self.matched.get("gross")
        if heading:
            return heading.name
        return name

    def _take_the_rows_unit(self, row: SheetRow, crop: Crop) -> None:
        text = row.values.pop("uom")
        unit = unit_named(text)
        if not unit:
            raise CellError(self._heading("uom"), f"“{text}” is not a unit that Windrow knows.")
        # The unit applies to the first of these columns that the sheet has.
        figures = ("quantity", "approved_yield", "price")
        name = next((figure for figure in figures if figure in self.dimensions), None)
        if not name:
            return
        if name in row.measured and row.measured[name][1].of != unit.of:
            cause = f"It says {unit}, and “{self._heading(name)}” says {row.measured[name][1]}."
            raise CellError(self._heading("uom"), cause)
        if name not in row.values:
            return
        is_weighed = not {"weight", "wt"}.isdisjoint(words_of(self._heading(name)))
        if is_weighed and unit.of in PACKAGES:
            self.ask_its_unit(row, name, crop, f"a weight is seldom by the {unit}", "lb")
        else:
            row.measured[name] = self._as_a_number(name, row.values.pop(name)), unit

    def _as_a_number(self, name: str, value: Decimal | str) -> Decimal:
        try:
            if isinstance(value, Decimal):
                return value
            return read_number(value, self.layout.habits)
        except ValueError as error:
            raise CellError(self._heading(name), str(error)) from None

    def _doubt_those_with_no_unit(self, row: SheetRow, crop: Crop) -> None:
        """Ask about bare figures, where the sheet shows that it counts in some other measure."""
        own = crop.measure.singular
        in_the_row = [
            unit.of for name, (_, unit) in row.measured.items() if name in ("quantity", "acres")
        ]
        others = [unit for unit in (*in_the_row, *self.in_the_title) if unit not in (own, "acre")]
        weight = next((unit for unit in others if unit not in ACRES_IN), "")
        area = "hectare" if "hectare" in others else ""
        likely = {}
        if weight:
            likely[Dimension.QUANTITY] = weight
            likely[Dimension.PRICE] = f"per {weight}"
        if weight or area:
            likely[Dimension.YIELD] = f"{weight or own} per {area or 'acre'}"
        if area:
            likely[Dimension.PER_ACRE] = f"per {area}"
        if area in self.in_the_title:
            likely[Dimension.AREA] = area
        for name, dimension in self.dimensions.items():
            is_per_nothing = name in row.measured and not row.measured[name][1].per
            if name in row.values and dimension in likely:
                why = f"the sheet speaks of the {weight or area}"
                self.ask_its_unit(row, name, crop, why, likely[dimension])
            elif area and dimension is Dimension.YIELD and is_per_nothing:
                raise CellError(self._heading(name), "Say whether it is per acre or hectare.")

    def _factor(self, row: SheetRow, name: str, unit: StatedUnit, crop: Crop) -> Decimal:
        """What a figure in this unit is multiplied by, to be as Windrow counts it."""

        def in_the_crops_measure(of: str) -> Decimal:
            own = crop.measure.singular
            if of in (own, ""):
                return ONE
            return self._pounds(row, name, of, crop) / self._pounds(row, name, own, crop)

        is_a_weight = unit.of in POUNDS_IN or unit.of in PACKAGES
        is_per_area = unit.per in ACRES_IN or not unit.per
        dollars = DOLLARS_IN.get(unit.of or "dollar")
        match self.dimensions[name]:
            case Dimension.QUANTITY if is_a_weight and not unit.per:
                return in_the_crops_measure(unit.of)
            case Dimension.YIELD if (is_a_weight or not unit.of) and is_per_area:
                return in_the_crops_measure(unit.of) / ACRES_IN[unit.per or "acre"]
            case Dimension.AREA if unit.of in ACRES_IN and not unit.per:
                return ACRES_IN[unit.of]
            case Dimension.PER_ACRE if dollars and is_per_area:
                return dollars / ACRES_IN[unit.per or "acre"]
            case Dimension.PRICE if is_a_weight and not unit.per:
                return 1 / in_the_crops_measure(unit.of)
            case Dimension.PRICE if dollars and unit.per in ("", *POUNDS_IN, *PACKAGES):
                return dollars / in_the_crops_measure(unit.per)
        cause = f"It is {self.dimensions[name].value}, which cannot be in {unit}."
        raise CellError(self._heading(name), cause)

    def _pounds(self, row: SheetRow, name: str, of: str, crop: Crop) -> Decimal:
        """The pounds in a weight or a package. A package's are asked for."""
        if of in POUNDS_IN:
            return POUNDS_IN[of]
        thing = "“t”" if of == "t" else of
        question = Question(
            f"{of}-{crop.key}",
            f"{crop.name}: how many pounds are in a {thing}?",
            suggested=USUAL_POUNDS.get((crop.key, of), ""),
        )
        answer = self.importer.ask(question, row.line, self._heading(name))
        number, unit = split_amount(answer)
        pounds = self._as_a_number(name, ExactNumber(number))
        if unit not in (None, StatedUnit("lb")) or not LIGHTEST <= pounds <= HEAVIEST:
            cause = f"Give the pounds in a {thing}, from {LIGHTEST} to {HEAVIEST:,}."
            raise CellError(self._heading(name), cause)
        return pounds

    def _note_conversion(self, name: str, unit: StatedUnit, crop: Crop, example: str) -> None:
        key = name, unit, crop.key
        if key not in self._noted:
            self._noted.add(key)
            own = _own_unit(self.dimensions[name], crop)
            self.importer.note(
                f"{crop.name}: “{self._heading(name)}” is converted from {unit} to {own}, so "
                f"{example}."
            )


def _own_unit(dimension: Dimension, crop: Crop) -> str:
    measure = crop.measure
    return {
        Dimension.QUANTITY: measure.symbol,
        Dimension.YIELD: f"{measure.symbol} per acre",
        Dimension.PRICE: f"dollars per {measure.singular}",
        Dimension.AREA: "acres",
        Dimension.PER_ACRE: "dollars per acre",
    }[dimension]
