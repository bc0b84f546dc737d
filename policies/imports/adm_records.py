"""What each ADM record means to Windrow."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from policies.formats import parsing
from policies.formats.facts import as_json
from policies.models import CropType, Practice, Unit
from policies.provisions import CROPS
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.dates import DATE_NAMES
from policies.provisions.basic.numbers import plain

from .base import Importer
from .county_dates import FACTS
from .lookups import CROP_CODES, PLAN_CODES, Lookups, read_state, read_year
from .rma_counties import identify_county

DATES = {
    **{name.replace("_", " "): name for name in DATE_NAMES},
    "end of late planting period date": "late_planting_end_date",
    "insurance attachment date": "attachment_date",
}
# Where RMA has moved a date, the day that it was moved to governs.
MOVED = "modified {}"
# Where two columns give one value, the later one wins.
PRICES = {
    "established price": "price",
    "additional price": "price",
    "projected price": "price",
    "catastrophic price": "cat_price",
    "harvest price": "harvest_price",
    "maximum contract price": "most_contract_price",
    "reference maximum dollar amount": "reference_amount",
    "catastrophic dollar amount": "cat_amount",
    "allowable cost price": "allowable_cost",
    "minimum value price": "minimum_value",
}
DEFICIENCIES = {
    "u s sample grade": "sample_grade",
    "kernel damage": "kernel_damage",
    "musty odor": "musty",
    "sour odor": "sour",
    "cofo": "foreign_odor",
    "aflatoxin range": "aflatoxin",
    "vomitoxin range": "vomitoxin",
    "fumonisin range": "fumonisin",
}
PLACE = ("commodity year", "commodity code", "insurance plan code", "state code", "county code")
ROW_KEY = (*PLACE, "type code", "practice code")
NARROWER = ("sub county code", "insurance option code", "wa number")


@lru_cache(maxsize=8192)
def _date(text: str) -> str:
    return parsing.read_date(text).isoformat()


def _amount(text: str) -> str | None:
    """As JSON. A zero counts as no amount."""
    value = parsing.read_number(parsing.ExactNumber(text))
    if not 0 <= value <= 10**6:
        raise ValueError(f"“{text}” is not a possible amount.")
    if not value:
        return None
    return as_json(plain(value))


_code = lru_cache(maxsize=8192)(parsing.read_code)
_year = cache(lambda text: read_year(text, parsing.US))
_state = cache(lambda text: read_state(text, parsing.US).abbreviation)


class Record:
    """One row, read by heading. `column` is the one last read, for a fault to name."""

    def __init__(self, places: dict[str, int], cells: list[str], line: int) -> None:
        self.places = places
        self.cells = cells
        self.line = line
        self.column = ""

    def text(self, column: str) -> str:
        self.column = column
        if column in self.places:
            return self.cells[self.places[column]].strip()
        return ""

    def read(self, column: str, reader: Callable[[str], Any]) -> Any:
        text = self.text(column)
        if not text:
            return None
        return reader(text)

    def need(self, column: str, reader: Callable[[str], Any]) -> Any:
        value = self.read(column, reader)
        if value is None:
            raise ValueError("It is empty, and is needed.")
        return value

    def code(self, column: str, width: int = 3) -> str:
        return _code(self.text(column), width)

    @property
    def crop(self) -> Crop:
        return CROP_CODES[self.code("commodity code", 4)]

    @property
    def is_deleted(self) -> bool:
        return bool(self.read("deleted date", _date))


class AdmRecords:
    """What RMA's files say, gathered in memory. `AdmStore` stores it once all are read."""

    def __init__(self, importer: Importer) -> None:
        self.count = importer.count
        self.lookups = Lookups()
        self._coded = cache(
            lambda model, crop, code: self.lookups.coded(model, CROPS[crop], code, rename=False)
        )
        self._county = cache(self._find_county)
        # By kind of record and a row's identity: its dates or values, or None if it is deleted.
        self.terms: dict[str, dict[tuple[Any, ...], dict[str, Any] | None]] = defaultdict(dict)
        self.offers: dict[tuple[Any, ...], dict[str, Any] | None] = {}
        self.quality: dict[tuple[int, str], list[dict[str, Any]]] = defaultdict(list)
        self.names_changed = False

    def county(self, record: Record) -> None:
        state = record.text("state code")
        if not record.is_deleted and _is_state(state):
            name = record.need("county name", str)[:70]
            identify_county(self.lookups.counties, _state(state), record.code("county code"), name)
            self.count("county codes read")

    def type_or_practice(self, record: Record) -> None:
        if record.is_deleted:
            return
        model = CropType if "type name" in record.places else Practice
        noun = model.holder
        name = " ".join(record.need(f"{noun} name", str).split())
        code = record.code(f"{noun} code")
        known = model.objects.filter(crop=record.crop.key, code=code).first()
        if known and known.name == f"{noun.title()} {code}":  # a stand-in, until now
            self.names_changed = True
        self.lookups.coded(model, record.crop, code, name, rename=False)
        self.count(f"{noun} codes read")

    def quality_row(self, record: Record) -> None:
        deficiency = DEFICIENCIES.get(parsing.fold(record.text("range type name")))
        if deficiency and not record.is_deleted:
            columns = {
                "low": "range low factor",
                "high": "range high factor",
                "discount": "discount percent",
            }
            row = {"deficiency": deficiency}
            for name, column in columns.items():
                row[name] = record.read(column, _amount) or "0"
            key = record.need("reinsurance year", _year), record.need("quality id", _quality_id)
            if row not in self.quality[key]:
                self.quality[key].append(row)

    def offer(self, record: Record) -> None:
        plan = self._plan(record, "Insurance Offer")
        if not plan:
            return
        key = (
            record.need("commodity year", _year),
            record.need("state code", _state),
            record.code("county code"),
            record.crop.key,
            plan,
            record.code("type code"),
            record.code("practice code"),
        )
        allowed = [
            structure
            for structure in Unit.Structure.values
            if record.text(f"{structure} unit allowed flag").upper() == "Y"
        ]
        quality_id = record.read("quality id", _quality_id) or ""
        if record.is_deleted:
            self.offers.setdefault(key, None)
        else:
            self.offers[key] = {"quality_id": quality_id, "unit_structures": allowed}

    def dates(self, record: Record) -> None:
        key = self._key(record, "Date")
        if not key:
            return
        dates = {
            name: record.read(MOVED.format(column), _date) or record.read(column, _date)
            for column, name in DATES.items()
            if column in record.places
        }
        if record.is_deleted:
            self.terms["Date"].setdefault(key, None)
        else:
            self._keep_live_row("Date", key, dates)

    def prices(self, record: Record) -> None:
        key = self._key(record, "Price")
        if not key:
            return
        facts = FACTS[record.crop.key]
        prices: dict[str, Any] = {name: None for name in PRICES.values() if name in facts}
        if record.is_deleted:
            self.terms["Price"].setdefault(key, prices)
            return
        for column, name in PRICES.items():
            if name in facts:
                prices[name] = record.read(column, _amount) or prices[name]
        if prices.get("harvest_price"):
            prices["harvest_price_released"] = record.read("harvest price released date", _date)
        self._keep_live_row("Price", key, prices)

    def _plan(self, record: Record, noun: str) -> str | None:
        """The row's plan, or None if the row is to be skipped. Either way it is counted."""
        plan = PLAN_CODES.get(record.code("insurance plan code", 2))
        category = ""
        if record.text("record category code"):
            category = record.code("record category code", 2)
        if plan not in record.crop.plans:
            self.count(f"{noun} rows of another plan skipped")
        elif category not in ("", "01") or any(record.text(column) for column in NARROWER):
            self.count(f"{noun} rows for an option, an agreement or part of a county skipped")
        else:
            self.count(f"{noun} rows kept")
            return str(plan)
        return None

    def _find_county(self, state: str, code: str) -> Any:
        counties = self.lookups.counties
        return counties.by_code(state, code) or counties.add(state, code)

    def _key(self, record: Record, noun: str) -> tuple[Any, ...] | None:
        plan = self._plan(record, noun)
        if not plan:
            return None
        crop = record.crop.key
        return (
            self._county(record.need("state code", _state), record.code("county code")).pk,
            record.need("commodity year", _year),
            crop,
            plan,
            self._coded(CropType, crop, record.code("type code")).pk,
            self._coded(Practice, crop, record.code("practice code")).pk,
        )

    def _keep_live_row(self, noun: str, key: tuple[Any, ...], values: dict[str, Any]) -> None:
        """A live row outranks a deleted one with the same key, in whichever order they come."""
        earlier = self.terms[noun].get(key)
        if earlier and any(earlier.values()) and earlier != values:
            raise ValueError("An earlier row for this county, type and practice says otherwise.")
        self.terms[noun][key] = values


def _is_state(code: str) -> bool:
    try:
        return bool(_state(code))
    except ValueError:
        return False


def _quality_id(text: str) -> str:
    return parsing.read_code(text, 10).lstrip("0")


# By record type, in the order of reading: the reader, and the columns that it cannot do without.
READERS: dict[str, tuple[Callable[[AdmRecords, Record], None], tuple[str, ...]]] = {
    "A00440": (AdmRecords.county, ("state code", "county code", "county name")),
    "A00540": (AdmRecords.type_or_practice, ("commodity code", "type code", "type name")),
    "A00510": (AdmRecords.type_or_practice, ("commodity code", "practice code", "practice name")),
    "A00050": (AdmRecords.quality_row, ("quality id", "range type name", "discount percent")),
    "A00030": (AdmRecords.offer, ROW_KEY),
    "A00200": (AdmRecords.dates, (*ROW_KEY, "final planting date", "end of insurance date")),
    "A00810": (AdmRecords.prices, ROW_KEY),
}
