"""The figures and dates of a claim that look like a slip, asked about again in review."""

from collections.abc import Iterator
from datetime import date

from appraisals.models import Appraisal, ProductionRecord
from appraisals.slips import UnitSlips
from claims.dossier import Dossiers
from claims.models import Claim, Notice
from policies.book.records import PolicyFile
from policies.book.slips import LineSlips
from policies.models import AcreageLine
from policies.provisions.basic.duties import NoticeKind
from policies.provisions.wording import day
from policies.terms import slips as of_terms

from .weights import Check, Weight

MOST_SHOWN = 12
ANCHORS = {AcreageLine: "line", Appraisal: "appraisal", ProductionRecord: "production"}


def on_claim(dossiers: Dossiers, claim: Claim) -> Iterator[Check]:
    found = list(dict.fromkeys(_slips(dossiers, claim)))
    if len(found) > MOST_SHOWN:
        more = f"{len(found) - MOST_SHOWN} more figures are in doubt."
        found[MOST_SHOWN:] = [(more, claim.unit.get_absolute_url())]
    return (Check(Weight.NEEDS_EXPLAINING, text, url) for text, url in found)


def _slips(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, str]]:
    file = dossiers.file(claim.unit)
    records = dossiers.records
    units = dossiers.units_of(claim)
    lines = dossiers.lines_of(claim)
    policy = file.policy.get_absolute_url()
    beside = LineSlips(file)
    for line in lines:
        finding = records.findings.get(line.pk)
        is_measured = bool(finding and finding.acres is not None)
        for text in beside.of(line, is_measured=is_measured):
            yield text, policy
    rows = {row.pk: row for line in lines for row in file.terms(line).rows}
    for text in of_terms.of_rows(list(rows.values())):
        yield text, f"{policy}#terms"
    for slip in UnitSlips(file, records, units).when_complete():
        row = slip.records[-1]
        page = file.unit(row.unit_id).get_absolute_url()
        yield slip.text, f"{page}#{ANCHORS[type(row)]}-{row.pk}"
    for unit in units:
        for notice in dossiers.notices[unit.pk]:
            for text in of_a_notice(file, notice):
                yield text, notice.get_absolute_url()
    for text in of_a_signing(dossiers, claim, claim.signed_on):
        yield text, ""


def cover_began(file: PolicyFile, lines: list[AcreageLine]) -> date | None:
    """The soonest day on which any of this acreage can have had a loss."""
    days = []
    for line in lines:
        terms = file.terms(line)
        begins = file.standing(line).begins
        planted = None if line.prevented else line.determined.planted_on
        is_perennial = "final_planting_date" not in file.crop.date_names
        if is_perennial and begins:
            days.append(begins.date)
        elif planted:
            days.append(planted)
        else:
            days.append(terms.date("sales_closing_date") or date.min)
    return min(days, default=None)


def of_a_notice(file: PolicyFile, notice: Notice) -> Iterator[str]:
    began = cover_began(file, file.lines[notice.unit_id])
    is_damage = notice.kind == NoticeKind.DAMAGE
    if is_damage and began and notice.discovered_on and notice.discovered_on < began:
        yield (
            f"The notice has damage discovered on {day(notice.discovered_on)}, before the crop "
            f"was planted or insured, {day(began)}."
        )


def of_a_signing(dossiers: Dossiers, claim: Claim, signed_on: date | None) -> Iterator[str]:
    began = min((each.known_by for each in dossiers.causes(claim) if each.known_by), default=None)
    if signed_on and began and signed_on < began:
        yield (
            f"The claim is dated {day(signed_on)}, before its first cause of loss on {day(began)}. "
            "Interest runs from that date."
        )
