"""Laying what RMA's files state over the stored terms, without losing an administrator's edit."""

from typing import Any

from policies.formats import parsing
from policies.models import CountyTerms, CropType, Offer, Practice, QualityTable, Unit, bulk
from policies.models.locks import mark_changed
from policies.models.terms import describe
from policies.provisions import CROPS
from policies.provisions.basic.dates import DATE_NAMES
from policies.terms import county_terms

from .adm_records import AdmRecords
from .base import Importer
from .county_dates import identity

BATCH = 5000
REASON = "RMA's county terms were imported"


class AdmStore:
    def __init__(self, importer: Importer, records: AdmRecords) -> None:
        self.importer = importer
        self.count = importer.count
        self.stated = records.stated
        self.offers = records.offers
        self.quality = records.quality
        self.lookups = records.lookups
        self.names_changed = records.names_changed
        self.labels = {
            key: {**DATE_NAMES, **county_terms.value_labels(c)} for key, c in CROPS.items()
        }

    def store(self) -> None:
        self.importer.show(
            ["change", "county", "crop", "year", "plan", "type and practice", "what"]
        )
        keys = sorted({key for stated in self.stated.values() for key in stated})
        for start in range(0, len(keys), BATCH):
            self._store_terms(keys[start : start + BATCH])
        years = self._store_offers() | self._store_quality()
        if years or self.names_changed:
            units = (
                Unit.objects.all()
                if self.names_changed
                else Unit.objects.filter(policy__crop_year__in=years)
            )
            mark_changed(units, REASON)
        if (
            unnamed := CountyTerms.objects.filter(county__key="")
            .values("county")
            .distinct()
            .count()
        ):
            self.importer.note(
                f"{unnamed} counties are known only by their codes. Import RMA's County table "
                "(A00440) to name them; until then no policy can use their rows."
            )

    def _store_terms(self, keys: list[tuple[Any, ...]]) -> None:
        counties = {county.pk: county for county in self.lookups.counties.loaded()}
        stored = CountyTerms.objects.filter(
            county__in={k[0] for k in keys}, crop_year__in={k[1] for k in keys}
        )
        existing = {identity(row): row for row in stored}
        new = []
        changed = []
        for key in keys:
            dates, prices = (self.stated[noun].get(key, {}) for noun in ("Date", "Price"))
            stated = {**(dates or {}), **(prices or {})}
            if row := existing.get(key):
                row.county = counties[row.county_id]
                if self._restate(
                    row, stated, withdrawn=row.withdrawn if dates == {} else dates is None
                ):
                    changed.append(row)
            elif dates or (dates is not None and any(stated.values())):
                row = _new_row(key, stated)
                row.county = counties[row.county_id]
                new.append(row)
                self._report("new", row, "")
        bulk.insert(new)
        for row in changed:
            row.save()
        mark_changed(county_terms.units_under(new + changed), REASON)

    def _restate(self, row: CountyTerms, stated: dict[str, Any], *, withdrawn: bool) -> bool:
        moved = []
        differs = row.withdrawn != withdrawn
        for name, value in stated.items():
            theirs = row.imported.get(name)
            ours = row.value_of(name)
            # A copy from the year before is only a guess, and no edit.
            edited = (
                row.confirmed
                and not county_terms.same(ours, theirs)
                and not county_terms.same(ours, value)
            )
            label = self.labels[row.crop][name]
            if edited and value is not None and not self.importer.overwrite_edits:
                self.importer.outcome.edits_kept += 1
                self.importer.note(
                    f"{row}, {describe(row.type, row.practice)}: {label} stays {ours or 'blank'}, "
                    f"as an administrator set it. RMA has {value}."
                )
            elif not county_terms.same(ours, value) and (
                value is not None or county_terms.same(ours, theirs)
            ):
                moved.append(f"{label}: {ours or 'blank'} to {value or 'blank'}")
                row.set_value(name, value)
            if not county_terms.same(theirs, value):
                differs = True
                row.imported = {k: v for k, v in {**row.imported, name: value}.items() if v}
        change = "withdrawn" if withdrawn and not row.withdrawn else "changed"
        row.withdrawn = withdrawn
        if differs or moved:
            self._report(change, row, "; ".join(moved))
        else:
            self.count("unchanged county terms")
        return differs or bool(moved)

    def _report(self, change: str, row: CountyTerms, what: str) -> None:
        self.count(f"{change} county terms")
        if self.importer.wants_rows:
            names = describe(
                *(
                    self.lookups.by_id(m, pk)
                    for m, pk in ((CropType, row.type_id), (Practice, row.practice_id))
                )
            )
            if change == "new":
                what = "; ".join(
                    f"{self.labels[row.crop][k]}: {v}" for k, v in sorted(row.imported.items())
                )
            self.importer.show([change, row.county, row.crop, row.crop_year, row.plan, names, what])

    def _store_offers(self) -> set[int]:
        names = ("crop_year", "state", "county_code", "crop", "plan", "type_code", "practice_code")
        stored = Offer.objects.filter(crop_year__in={key[0] for key in self.offers})
        existing = {tuple(getattr(offer, name) for name in names): offer for offer in stored}
        new = []
        gone = []
        years = set()
        for key, stated in self.offers.items():
            offer = existing.get(key)
            if stated == (
                offer and {name: getattr(offer, name) for name in ("quality_id", "unit_structures")}
            ):
                continue
            years.add(key[0])
            gone += [offer.pk] if offer else []
            new += [Offer(**dict(zip(names, key, strict=True)), **stated)] if stated else []
            self.count(f"{'withdrawn' if not stated else 'changed' if offer else 'new'} offers")
        Offer.objects.filter(pk__in=gone).delete()
        bulk.insert(new)
        return years

    def _store_quality(self) -> set[int]:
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
                self.count(f"{'new' if is_new else 'changed'} quality tables")
        return years


def _new_row(key: tuple[Any, ...], stated: dict[str, Any]) -> CountyTerms:
    county, year, crop, plan, crop_type, practice = key
    row = CountyTerms(
        county_id=county,
        crop_year=year,
        crop=crop,
        plan=plan,
        type_id=crop_type,
        practice_id=practice,
    )
    row.imported = {name: value for name, value in stated.items() if value}
    for name, value in row.imported.items():
        row.set_value(name, value)
    return row
