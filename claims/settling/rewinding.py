"""A policy's records wound back in memory, a change at a time, to see what each one moved."""

from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from appraisals.models import Finding
from claims.deadlines.reconciler import Reconciler
from claims.dossier import load_dossiers
from claims.models import Claim, Notice
from policies.models import (
    AcreageLine,
    CountyTerms,
    CropType,
    EditionPin,
    Misreport,
    Policy,
    Policyholder,
    Practice,
    ProcessorContract,
    Unit,
    WrittenAgreement,
)
from policies.provisions import CaseError
from policies.provisions.basic.numbers import total
from policies.provisions.basic.worksheet import Worksheet
from policies.terms.county_terms import TermsBook

from . import late_reports, lateness
from .amendments import Amendment, Row
from .cases import reckon


class Worth(NamedTuple):
    """`due` and `net` are None where the claim cannot be worked out."""

    due: Decimal | None
    net: Decimal | None
    # The notices and acreage reports that are late.
    late: frozenset[object]


class Rewinder:
    """Undoes amendments on its own copy of a policy's records. It stores nothing."""

    def __init__(self, claim: Claim, now: datetime) -> None:
        self.dossiers = load_dossiers([claim.unit.policy_id])
        self.now = now
        self.claim = self.dossiers.claim(claim)
        self.file = self.dossiers.file(claim.unit)
        self.production = dict(self.dossiers.records.production)

    def undo(self, amendment: Amendment) -> None:
        self._set(amendment, amendment.after, amendment.before)

    def redo(self, amendment: Amendment) -> None:
        self._set(amendment, amendment.before, amendment.after)

    # What the claim comes to

    def worth(self) -> Worth:
        dossiers = self.dossiers
        claim = self.claim
        sheet = self._sheet(claim)
        notices = [
            (each.unit_id, each.key) for each in lateness.breached(dossiers, claim, self.now)
        ]
        late = frozenset([*notices, *late_reports.late_units(dossiers, claim)])
        if not sheet:
            return Worth(due=None, net=None, late=late)
        return Worth(due=sheet.amount_due + sheet.withheld, net=sheet.net_payment, late=late)

    def worth_together(self, unit_ids: set[int]) -> Decimal | None:
        """The sum of some units' indemnities, whether they are settled as one or apart."""
        leads = {self.file.settled_together(self.file.unit(pk))[0] for pk in unit_ids}
        sheets = [self._sheet(self.dossiers.indemnity_claim(lead)) for lead in leads]
        if not all(sheets):
            return None
        return total(sheet.indemnity + sheet.withheld for sheet in sheets if sheet)

    def _sheet(self, claim: Claim) -> Worksheet | None:
        try:
            for unit in self.dossiers.units_of(claim):
                Reconciler(self.dossiers, unit, self.now).run()
        except CaseError:
            return None
        sheet = reckon(self.dossiers, claim, self.now).sheet
        if sheet and not sheet.open_questions:
            return sheet
        return None

    # Setting a row to what it was

    def _set(self, amendment: Amendment, present: Row | None, wanted: Row | None) -> None:
        if present and wanted:
            self._edit(amendment, amendment.instance(present), amendment.instance(wanted))
        else:
            self._place(amendment.instance(amendment.event), is_there=bool(wanted))
        lines = {line.pk for lines in self.file.lines.values() for line in lines}
        for unit_id, records in self.production.items():
            kept = [each for each in records if each.line_id in (None, *lines)]
            self.dossiers.records.production[unit_id] = kept
        self.dossiers.forget()

    def _loaded(self, amendment: Amendment) -> list[Any]:
        """The copies of a row that are in memory."""
        file = self.file
        dossiers = self.dossiers
        terms = file.book.rows_ever(file.place)
        kinds: list[Any] = [*file.all_lines, *(line.determined for line in file.all_lines), *terms]
        rows: dict[Any, list[Any]] = {
            Policyholder: [file.policy.policyholder],
            Policy: [file.policy],
            ProcessorContract: file.contracts,
            WrittenAgreement: file.agreements,
            Unit: file.units,
            AcreageLine: file.all_lines,
            Misreport: [line.misreported for line in file.all_lines if line.misreported],
            Notice: [notice for unit in file.units for notice in dossiers.notices[unit.pk]],
            CountyTerms: terms,
            EditionPin: file.book.pins,
            CropType: [each.type for each in kinds],
            Practice: [each.practice for each in kinds],
        }
        return [row for row in rows.get(amendment.model, []) if row.pk == amendment.row_id]

    def _edit(self, amendment: Amendment, present: Any, wanted: Any) -> None:
        for row in self._loaded(amendment):
            for column, key in amendment.facts:
                value = getattr(wanted, column)
                if key:
                    whole = dict(getattr(row, column))
                    whole.pop(key, None)
                    if key in value:
                        whole[key] = value[key]
                    value = whole
                setattr(row, column, value)
        if amendment.model is Policy and amendment.columns & {"county_id", "crop_year"}:
            self.file.book = TermsBook([self.file.place])
        if amendment.model is Notice:
            self._follow_notice(present, wanted)
        if amendment.model is AcreageLine and present.acres != wanted.acres:
            self._keep_appraised_acres(present)

    def _keep_appraised_acres(self, line: AcreageLine) -> None:
        """What was appraised is what the field has, whatever its report once said."""
        records = self.dossiers.records
        if any(each.line_id == line.pk for each in records.appraisals[line.unit_id]):
            finding = records.findings.setdefault(line.pk, Finding(line_id=line.pk))
            if finding.acres is None:
                finding.acres = line.acres

    def _follow_notice(self, present: Notice, wanted: Notice) -> None:
        """Change the causes too, since they took their codes and dates from the notice."""
        gone = [code for code in present.causes if code not in wanted.causes]
        come = [code for code in wanted.causes if code not in present.causes]
        renamed = dict(zip(gone, come, strict=False))
        dates = (present.discovered_on, present.occurred_on)
        for cause in self.dossiers.records.causes[present.unit_id]:
            if (cause.discovered_on, cause.occurred_on) == dates:
                cause.discovered_on = wanted.discovered_on
                cause.occurred_on = wanted.occurred_on
                cause.code = renamed.get(cause.code, cause.code)

    def _place(self, row: Any, *, is_there: bool) -> None:
        """Put a whole row into the records in memory, or take it out."""
        file = self.file
        if isinstance(row, CountyTerms):
            for terms in file.book.rows_ever(file.place):
                if terms == row:
                    terms.withdrawn = not is_there
        elif isinstance(row, Misreport):
            misreport = row if is_there else None
            for line in file.all_lines:
                if line.pk == row.line_id:
                    AcreageLine.misreport.related.set_cached_value(line, misreport)
        else:
            rows = self._list_of(row)
            if rows is None:
                return
            rows[:] = [each for each in rows if each != row]
            if is_there:
                rows.append(row)

    def _list_of(self, row: Any) -> list[Any] | None:
        if isinstance(row, AcreageLine):
            row.unit = self.file.unit(row.unit_id)
            return self.file.lines[row.unit_id]
        lists: dict[Any, list[Any]] = {
            ProcessorContract: self.file.contracts,
            WrittenAgreement: self.file.agreements,
            EditionPin: self.file.book.pins,
        }
        return lists.get(type(row))
