"""Laying what RMA's files state over the stored terms, without losing an administrator's edit."""

from typing import Any

from policies.formats import parsing
from policies.models import CountyTerms, CropType, Offer, Practice, QualityTable, Unit, bulk
from policies.models.locks import mark_changed
from policies.models.terms import describe
from policies.provisions import CROPS
from policies.provisions.basic.dates import DATE_NAMES
from policies.terms import county_terms
from policies.terms.county_terms import same

from .adm_records import AdmRecords
from .base import Importer
from .county_dates import identity

BATCH = 5000
REASON = "RMA's county terms were imported"


class AdmStore:
    def __init__(self, importer: Importer, records: AdmRecords) -> None:
        self.importer = importer
        self.count = importer.count
        self.terms = records.terms
        self.offers = records.offers
        self.quality = records.quality
        self.lookups = records.lookups
        self.names_changed = records.names_changed
        self.labels = {
            key: {**DATE_NAMES, **county_terms.value_labels(crop)} for key, crop in CROPS.items()
        }

    def store(self) -> None:
        self.importer.show(
            ["change", "county", "crop", "year", "plan", "type and practice", "what"]
        )
        keys = sorted({key for rows in self.terms.values() for key in rows})
        for start in range(0, len(keys), BATCH):
            self._store_terms(keys[start : start + BATCH])
        years = self._store_offers() | self._store_quality()
        if self.names_changed:
            mark_changed(Unit.objects.all(), REASON)
        elif years:
            mark_changed(Unit.objects.filter(policy__crop_year__in=years), REASON)
        unnamed = CountyTerms.objects.filter(county__key="").values("county").distinct().count()
        if unnamed:
            self.importer.note(
                f"{unnamed} counties are known only by their codes. Import RMA's County table "
                "(A00440) to name them; until then no policy can use their rows."
            )

    def _store_terms(self, keys: list[tuple[Any, ...]]) -> None:
        counties = {county.pk: county for county in self.lookups.counties.loaded()}
        stored = CountyTerms.objects.filter(
            county__in={key[0] for key in keys}, crop_year__in={key[1] for key in keys}
        )
        existing = {identity(row): row for row in stored}
        new = []
        changed = []
        for key in keys:
            # `dates` is empty if the files have no Date row, and None if RMA has deleted it.
            dates = self.terms["Date"].get(key, {})
            prices = self.terms["Price"].get(key, {})
            values = {**(dates or {}), **(prices or {})}
            if row := existing.get(key):
                row.county = counties[row.county_id]
                withdrawn = row.withdrawn
                if dates != {}:
                    withdrawn = dates is None
                if self._restate(row, values, withdrawn=withdrawn):
                    changed.append(row)
            elif dates or (dates is not None and any(values.values())):
                row = _new_row(key, values)
                row.county = counties[row.county_id]
                new.append(row)
                self._report("new", row, "")
        bulk.insert(new)
        for row in changed:
            row.save()
        mark_changed(county_terms.units_under(new + changed), REASON)

    def _restate(self, row: CountyTerms, values: dict[str, Any], *, withdrawn: bool) -> bool:
        """Lay RMA's values over a stored row, and say whether the row has to be saved."""
        moved = []
        differs = row.withdrawn != withdrawn
        for name, value in values.items():
            last_imported = row.imported.get(name)
            ours = row.value_of(name)
            is_news = not same(ours, value)
            is_as_imported = same(ours, last_imported)
            # A copy from the year before is only a guess, and no edit.
            edited = row.confirmed and is_news and not is_as_imported
            label = self.labels[row.crop][name]
            if edited and value is not None and not self.importer.overwrite_edits:
                self.importer.outcome.edits_kept += 1
                self.importer.note(
                    f"{row}, {describe(row.type, row.practice)}: {label} stays {ours or 'blank'}, "
                    f"as an administrator set it. RMA has {value}."
                )
            elif is_news and (value is not None or is_as_imported):
                moved.append(f"{label}: {ours or 'blank'} to {value or 'blank'}")
                row.set_value(name, value)
            if not same(last_imported, value):
                differs = True
                row.imported = _without_blanks({**row.imported, name: value})
        if withdrawn and not row.withdrawn:
            change = "withdrawn"
        else:
            change = "changed"
        row.withdrawn = withdrawn
        if differs or moved:
            self._report(change, row, "; ".join(moved))
        else:
            self.count("unchanged county terms")
        return differs or bool(moved)

    def _report(self, change: str, row: CountyTerms, what: str) -> None:
        self.count(f"{change} county terms")
        if self.importer.wants_rows:
            crop_type = self.lookups.by_id(CropType, row.type_id)
            practice = self.lookups.by_id(Practice, row.practice_id)
            names = describe(crop_type, practice)
            if change == "new":
                labels = self.labels[row.crop]
                values = sorted(row.imported.items())
                what = "; ".join(f"{labels[name]}: {value}" for name, value in values)
            self.importer.show([change, row.county, row.crop, row.crop_year, row.plan, names, what])

    def _store_offers(self) -> set[int]:
        """Returns the crop years in which an offer changed."""
        names = ("crop_year", "state", "county_code", "crop", "plan", "type_code", "practice_code")
        stored = Offer.objects.filter(crop_year__in={key[0] for key in self.offers})
        existing = {tuple(getattr(offer, name) for name in names): offer for offer in stored}
        new = []
        gone = []
        years = set()
        for key, values in self.offers.items():
            offer = existing.get(key)
            on_file = None
            if offer:
                on_file = {"quality_id": offer.quality_id, "unit_structures": offer.unit_structures}
            if values == on_file:
                continue
            years.add(key[0])
            if offer:
                gone.append(offer.pk)
            if values:
                new.append(Offer(**dict(zip(names, key, strict=True)), **values))
                change = "changed" if offer else "new"
            else:
                change = "withdrawn"
            self.count(f"{change} offers")
        Offer.objects.filter(pk__in=gone).delete()
        bulk.insert(new)
        return years

    def _store_quality(self) -> set[int]:
        """Returns the crop years in which a table changed."""
        years = set()
        for (year, quality_id), rows in self.quality.items():
            rows.sort(key=lambda row: (row["deficiency"], parsing.read_number(row["low"])))
            table, is_new = QualityTable.objects.get_or_create(
                crop_year=year, quality_id=quality_id
            )
            if table.rows != rows:
                table.rows = rows
                table.save()
                years.add(year)
                change = "new" if is_new else "changed"
                self.count(f"{change} quality tables")
        return years


def _without_blanks(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value}


def _new_row(key: tuple[Any, ...], values: dict[str, Any]) -> CountyTerms:
    county, year, crop, plan, crop_type, practice = key
    row = CountyTerms(
        county_id=county,
        crop_year=year,
        crop=crop,
        plan=plan,
        type_id=crop_type,
        practice_id=practice,
    )
    row.imported = _without_blanks(values)
    for name, value in row.imported.items():
        row.set_value(name, value)
    return row
