"""What a case says of a field that was replanted."""

from datetime import date
from decimal import Decimal

from appraisals.models import Appraisal, Inspection
from appraisals.pieces import Piece
from claims.dossier import Dossiers
from claims.models import Claim
from policies.formats.facts import as_json, fact_of, given
from policies.models import AcreageLine
from policies.provisions import CaseError
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.facts import Source
from policies.provisions.basic.field import Field
from policies.provisions.basic.insurability import declared_values
from policies.provisions.basic.keys import CaseKeys, LineKeys
from policies.provisions.basic.sampling import stand_remaining
from policies.provisions.basic.story import EventKind


class ReplantingBuilder:
    """Adds the `replant` keys to a case's lines, and the terms that they need to its types."""

    def __init__(self, dossiers: Dossiers, claim: Claim, case: CaseKeys) -> None:
        self.file = dossiers.file(claim.unit)
        self.records = dossiers.records
        self.is_claimed = claim.kind == ClaimKind.REPLANT
        self.case = case

    def add(self, pieces: list[Piece], lines: list[LineKeys]) -> None:
        """`pieces` are those of one field, and `lines` their keys, in the same order."""
        first = pieces[0]
        event = first.field.story.first(EventKind.REPLANTED)
        if not event:
            return
        replant = {**self._on_record(first.line, event.on), **lines[0].get("replant", {})}
        if replant.get("not_practical") and "appraised_per_acre" not in replant:
            replant |= _last_appraisal_before(first.field, event.on)
        if self.is_claimed or replant.get("uninsurable_practice"):
            name = lines[0]["type"]
            borrowed = self.file.replanting_terms(first.line)
            self.case["types"][name] = {**self.case["types"][name], **borrowed}
        _spread(replant, pieces, lines)

    def _on_record(self, line: AcreageLine, replanted_on: date) -> dict[str, object]:
        """What the replanting inspection and the field's findings say."""
        keys: dict[str, object] = {"replanted_on": replanted_on}
        appraisals = self._latest_appraisals(line)
        finding = self.records.findings.get(line.pk)
        if len(appraisals) > 1:
            has_acres = finding and "acres" in finding.facts.get("replant", {})
            if self.is_claimed and not has_acres:
                message = (
                    f"{line} was appraised in parts. Give the acres replanted in its findings."
                )
                raise CaseError("lines", message, Source.FINDING)
        elif appraisals:
            only = appraisals[0]
            keys["appraised_per_acre"] = only.per_acre
            keys["stand_percent"] = stand_remaining(only.method, only.samples, only.inputs)
            if only.acres < min(line.acres, self.records.determined_acres(line)):
                keys["acres"] = only.acres
        if finding and finding.replanted_type:
            terms = self.file.terms_for(finding.replanted_type, line.determined.practice)
            self.case["types"][terms.name] = terms.for_case
            keys["to_type"] = terms.name
        return declared_values(fact_of(self.file.crop.line, "replant").type, given(keys))

    def _latest_appraisals(self, line: AcreageLine) -> list[Appraisal]:
        """The last appraisal of each subfield that was made at a replanting inspection."""
        by_subfield = {
            appraisal.subfield: appraisal
            for appraisal in self.records.appraisals[line.unit_id]
            if appraisal.line_id == line.pk
            and appraisal.kind == "appraised"
            and appraisal.inspection.kind == Inspection.Kind.REPLANTING
        }
        return list(by_subfield.values())


def _last_appraisal_before(field: Field, replanted: date) -> dict[str, object]:
    """The first stand's appraisal, for a field that had no replanting inspection."""
    looks = [
        look for look in field.story.looks if look.kind == "appraised" and look.on <= replanted
    ]
    if not looks:
        return {}
    last = max(looks, key=lambda look: look.occasion)
    return given({"appraised_per_acre": last.per_acre})


def _spread(replant: dict[str, object], pieces: list[Piece], lines: list[LineKeys]) -> None:
    """Lay the acres replanted on one piece of the field after another."""
    if len(pieces) == 1 or "acres" not in replant:
        for keys in lines:
            keys["replant"] = replant
        return
    left = Decimal(str(replant["acres"]))
    for piece, keys in zip(pieces, lines, strict=True):
        acres = min(left, piece.field.acres)
        left -= acres
        keys.pop("replant", None)
        if acres:
            keys["replant"] = {**replant, "acres": as_json(acres)}
