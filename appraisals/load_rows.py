"""What a row of a load sheet leaves to be worked out: its unit, its price and its field."""

import re
from decimal import Decimal

from policies.book.records import PolicyFile
from policies.formats.facts import facts_asked, flattened
from policies.formats.measures import POUNDS_IN
from policies.formats.parsing import ExactNumber
from policies.imports.base import Question
from policies.imports.identifiers import unpadded
from policies.imports.lookups import Lookups
from policies.imports.row_readers import blank_cells
from policies.imports.sheets import CellError, SheetImporter, SheetRow
from policies.imports.vocabulary import plain_key
from policies.models import AcreageLine, Policy, Unit
from policies.provisions import CROPS
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.facts import Source
from policies.provisions.basic.numbers import POUNDS, total
from policies.provisions.wording import day, percent

from . import slips
from .models import ProductionRecord

FACTS = {
    key: flattened(facts_asked(crop.lot, Source.LOT), Source.LOT) for key, crop in CROPS.items()
}
SALE_PRICES = ("gross_price", "price_received")
# In pounds. These two decide only whether a figure with no unit is asked about.
HEAVIEST_LOAD = 200_000
A_CONTAINER = Decimal(42)


def measure(importer: SheetImporter, row: SheetRow, file: PolicyFile, unit: Unit) -> None:
    """Convert a row's figures to the crop's measure, asking first if its quantity is in doubt."""
    crop = file.crop
    if _may_be_in_pounds(importer, row, file, unit):
        why = f"{crop.measure.of(row.values['quantity'])} is far more than a load"
        importer.converter.ask_its_unit(row, "quantity", crop, why, "lb")
    importer.converter.convert(row, crop)


def _may_be_in_pounds(importer: SheetImporter, row: SheetRow, file: PolicyFile, unit: Unit) -> bool:
    """A scale weighs in pounds, whatever the crop is counted in."""
    crop = file.crop
    heading = importer.layout.matched.get("quantity")
    if crop.measure is POUNDS or "uom" in row.values:
        return False
    if heading and plain_key(heading.name) == "quantity":
        return False  # Windrow's own column, which is in the crop's measure
    quantity = row.values.get("quantity", 0)
    if quantity * POUNDS_IN.get(crop.measure.singular, A_CONTAINER) <= HEAVIEST_LOAD:
        return False
    usual = total(slips.usual_yield(file, line) * line.acres for line in file.lines[unit.pk])
    is_possible = not usual or quantity <= usual * slips.BUMPER
    return not (heading and heading.meaning.is_own and is_possible)


def take_price(importer: SheetImporter, row: SheetRow, crop: Crop, kind: str) -> None:
    """A sheet's one price is whichever the crop's sales have."""
    if "price" not in row.values:
        return
    price = row.values.pop("price")
    facts = FACTS[crop.key]
    wanted = [name for name in SALE_PRICES if name in facts and kind in facts[name].kinds]
    if wanted and wanted[0] not in row.values:
        row.values[wanted[0]] = price
    else:
        what = f"{crop.name.lower()} that is {kind}"
        importer.note_once(f"“{importer.layout.matched['price'].name}” is left out for {what}.")


def check_moisture(importer: SheetImporter, row: SheetRow, crop: Crop) -> None:
    text = row.values.get("moisture", "")
    if not re.fullmatch(r"0?[.,]\d*[1-9]\d*", text) or "moisture" not in FACTS[crop.key]:
        return
    as_written = Decimal(text.replace(",", "."))
    question = Question(
        "moisture",
        f"A moisture of {text} is far too dry for a percentage. What does it mean?",
        {"fraction": percent(as_written), "percent": percent(as_written / 100)},
    )
    if importer.ask(question, row.line, "moisture") == "fraction":
        row.values["moisture"] = ExactNumber(f"{as_written * 100:f}")


def check_dockage(importer: SheetImporter, row: SheetRow) -> None:
    """An elevator's net weight may have lost its dockage already."""
    heading = importer.layout.matched.get("quantity")
    if "dockage" not in row.values or not heading or plain_key(heading.name) == "quantity":
        return
    question = Question(
        "dockage",
        f"Has the dockage already been taken off “{heading.name}”?",
        {"off": "Yes: it is off already", "included": "No: take it off"},
    )
    if importer.ask(question, row.line, "dockage") == "off":
        del row.values["dockage"]


def locate(
    importer: SheetImporter,
    row: SheetRow,
    lookups: Lookups,
    file: PolicyFile,
    record: ProductionRecord,
) -> None:
    """Give a record its field, or else the type and practice of the several that it is from."""
    lines = [line for line in file.lines[record.unit_id] if not line.prevented]
    place = row.pick(farm="farm", tract="tract", field="field")
    if not place and row.pick(type="type", practice="practice"):
        record.type, record.practice = lookups.type_and_practice(row, file.crop, may_add=False)
        return
    matching = _fields_at(lines, place)
    if len(matching) == 1:
        record.line = matching[0]
    else:
        record.line = _ask_its_field(importer, row, record.unit, lines)
    like = record.line or lines[0]
    record.type = like.type
    record.practice = like.practice


def _ask_its_field(
    importer: SheetImporter, row: SheetRow, unit: Unit, lines: list[AcreageLine]
) -> AcreageLine | None:
    """The field that the person chooses. None if they say that it is from several."""
    labelled = {line.label: line for line in lines}
    cause = f"Name one planted field of {unit}, or a type and practice."
    cause += f" It has: {', '.join(labelled) or 'none'}."
    if not lines:
        raise CellError("field", cause)
    name = "-".join(row.pick(farm="farm", tract="tract", field="field").values())
    if "field" not in row.values and "field" in row.above:
        importer.ask(blank_cells(row.line, cause), row.line, "field")
    choices = {label: f"Field {label}" for label in labelled}
    if len({(line.type_id, line.practice_id) for line in lines}) == 1 and len(lines) > 1:
        choices["several"] = "Several of them"
    of_the_unit = "" if importer.unit else f"{unit.policy.number}-{unit.number}-"
    which = f"“{name}”" if name else "a row with no field"
    question = Question(
        f"field-{of_the_unit}{name or 'blank'}", f"{cause} Which is {which}?", choices
    )
    return labelled.get(importer.ask(question, row.line, "field"))


def _fields_at(lines: list[AcreageLine], place: dict[str, str]) -> list[AcreageLine]:
    """The sheet may know a farm or a tract that the acreage report left blank."""

    def agrees(line: AcreageLine, name: str) -> bool:
        return unpadded(getattr(line, name)) == unpadded(place[name])

    def agrees_or_is_blank(line: AcreageLine, name: str) -> bool:
        return agrees(line, name) or not getattr(line, name)

    exact = [line for line in lines if all(agrees(line, name) for name in place)]
    if exact or "field" not in place:
        return exact
    return [line for line in lines if all(agrees_or_is_blank(line, name) for name in place)]


def check_year(row: SheetRow, policy: Policy) -> None:
    dated = row.values.get("date")
    if dated and not policy.crop_year - 1 <= dated.year <= policy.crop_year + 2:
        raise CellError("date", f"{day(dated)} is too far from crop year {policy.crop_year}.")
