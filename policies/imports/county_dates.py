"""County dates and prices from an office's own sheet, and their export."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from django.db.models import QuerySet

from policies.formats.facts import as_json, to_store
from policies.formats.states import STATES
from policies.models import CountyTerms, Unit, User, bulk
from policies.models.locks import mark_changed
from policies.provisions import CROPS
from policies.provisions.basic.dates import DATE_NAMES
from policies.terms import county_terms, slips

from .columns import Column, column_of, fact_columns, written_facts
from .lookups import CROP_YEAR, PLAN_CODES, Lookups, code_column, read_crop, read_plan, read_state
from .row_readers import Shape
from .sheets import CellError, SheetImporter, SheetRow

IDENTITY = ("county_id", "crop_year", "crop", "plan", "type_id", "practice_id")
FACTS = {key: county_terms.stored_facts(crop) for key, crop in CROPS.items()}
FACT_COLUMNS = {name for facts in FACTS.values() for name in facts}
CODES_OF_PLANS = {plan.value: code for code, plan in PLAN_CODES.items()}


def identity(row: CountyTerms) -> tuple[Any, ...]:
    return tuple(getattr(row, name) for name in IDENTITY)


class CountyDatesImporter(SheetImporter):
    kind = "county-dates"
    title = "County dates and prices"
    description = "A row for each crop year, county, crop, type and practice."
    shape = Shape(
        outlined=("crop_year", "state", "county", "crop"), of_the_whole_file=("crop_year",)
    )
    writes = (CountyTerms,)

    @classmethod
    @cache
    def columns(cls) -> Sequence[Column]:
        return [
            CROP_YEAR,
            Column("state", read_state, ("state name", "st")),
            Column("state_code", read_state),
            Column("county", also=("county name",)),
            code_column("county_code"),
            Column("crop", read_crop, ("commodity", "commodity name")),
            Column("commodity_code", read_crop, ("crop code",)),
            Column("plan", read_plan, ("insurance plan",)),
            Column("plan_code", read_plan, ("insurance plan code",)),
            Column("type", also=("type name",)),
            code_column("type_code"),
            Column("practice", also=("practice name",)),
            code_column("practice_code"),
            *(column_of(CountyTerms, name, name.removesuffix("_date")) for name in DATE_NAMES),
            column_of(CountyTerms, "confirmed"),
            *fact_columns(FACTS.values()),
        ]

    def load(self) -> None:
        self.lookups = Lookups()
        self.lines: dict[tuple[Any, ...], tuple[str, int]] = {}
        super().load()
        for each in self.lookups.added:
            crop = CROPS[each.crop].name.lower()
            self.note(f"“{each.name}” is added as a new {each._meta.verbose_name} of {crop}.")

    def take(self, rows: list[SheetRow]) -> None:
        wanted = []
        for row in rows:
            with self.checking(row):
                wanted.append((row, self._identify(row)))
        stored = CountyTerms.objects.filter(
            county__in={terms.county_id for _, terms in wanted},
            crop_year__in={terms.crop_year for _, terms in wanted},
        ).select_related("county", "type", "practice")
        existing = {identity(terms): terms for terms in stored}
        new = []
        changed = []
        for row, blank in wanted:
            terms = existing.get(identity(blank), blank)
            with self.checking(row):
                differs = self._fill(row, terms)
                change = "unchanged"
                if terms is blank:
                    change = "new"
                    new.append(terms)
                elif differs:
                    change = "changed"
                    changed.append(terms)
                    terms.save()
                if differs:
                    self.question(row, slips.of_values(terms.provisions, terms.values))
                self.count(f"{change} county terms")
                if self.wants_rows:
                    self.show(self._written(terms), terms.provisions.measure.symbol)
        bulk.insert(new)
        mark_changed(county_terms.units_under(new + changed), "The county's terms were imported")

    def _identify(self, row: SheetRow) -> CountyTerms:
        """Unsaved terms with only the county, year, crop, plan, type and practice of a row."""
        crop = self.lookups.agreed(row, "crop", "commodity_code") or row.need("crop")
        self.converter.convert(row, crop)
        crop_type, practice = self.lookups.type_and_practice(row, crop, may_add=True)
        only_plan = crop.plans[0].value if len(crop.plans) == 1 else ""
        blank = CountyTerms(
            crop_year=row.values["crop_year"],
            county=self.lookups.county(row),
            crop=crop.key,
            plan=self.lookups.agreed(row, "plan", "plan_code") or only_plan,
            type=crop_type,
            practice=practice,
        )
        sheet, line = self.lines.setdefault(identity(blank), (self.file_name, row.line))
        if (sheet, line) != (self.file_name, row.line):
            if sheet == self.file_name:
                where = f"Line {line}"
            else:
                where = f"Line {line} of {sheet}"
            raise CellError("", f"{where} is for the same county, type and practice.")
        return blank

    def _fill(self, row: SheetRow, terms: CountyTerms) -> bool:
        """Lay a row's dates and values over some terms, and say whether anything changed."""
        facts = FACTS[terms.crop]
        values = self.read_facts(row, terms.provisions, facts, FACT_COLUMNS)
        stored = to_store(facts, values)
        changes = {name: stored.get(name) for name in values}
        changes |= {name: as_json(row.values[name]) for name in DATE_NAMES if name in row.values}
        before = (terms.confirmed, terms.withdrawn)
        differs = county_terms.restate(terms, changes)
        is_checked = terms.confirmed or any(name in row.values for name in DATE_NAMES)
        terms.confirmed = row.values.get("confirmed", is_checked)
        terms.withdrawn = False
        county_terms.check_terms(terms)
        return differs or before != (terms.confirmed, terms.withdrawn)

    @classmethod
    def units_resting_on(cls, records: QuerySet[CountyTerms]) -> QuerySet[Unit]:
        return county_terms.units_under(list(records.select_related("county")))

    @classmethod
    def _written(cls, row: CountyTerms) -> list[Any]:
        return cls.in_order(
            {
                **{name: getattr(row, name) for name in ("crop_year", "crop", "plan", "confirmed")},
                "state": row.county.state,
                "state_code": STATES[row.county.state].code,
                "county": row.county.name,
                "county_code": row.county.code,
                "commodity_code": row.provisions.rma_code,
                "plan_code": CODES_OF_PLANS.get(row.plan),
                "type": row.type.name,
                "type_code": row.type.code,
                "practice": row.practice.name,
                "practice_code": row.practice.code,
                **{name: getattr(row, name) for name in DATE_NAMES},
                **written_facts(FACTS[row.crop], row.values),
            }
        )

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        order = ("county__state", "county__name", "plan", "type__name", "type__code")
        rows = CountyTerms.objects.filter(withdrawn=False).select_related(
            "county", "type", "practice"
        )
        in_order = rows.order_by("crop_year", "crop", *order, "practice__name", "practice__code")
        return map(cls._written, in_order.iterator(chunk_size=2000))
