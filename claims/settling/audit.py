"""For an auditor: a claim's whole file."""

import gzip
import hashlib
import json
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import PurePath
from typing import IO

from appraisals import tables
from appraisals.land import Land
from appraisals.models import (
    Adjustment,
    Answer,
    Appraisal,
    CauseOfLoss,
    Consent,
    DamagedField,
    Evidence,
    Finding,
    Inspection,
    Measurement,
    ProductionRecord,
    Signature,
)
from appraisals.records import FieldRecords
from claims.dossier import Dossiers
from claims.models import (
    Approval,
    AttachedWeather,
    Claim,
    LateFinding,
    Notice,
    Payment,
    Review,
    StormCall,
    WeatherFile,
)
from claims.timeline import happenings
from policies.book.underwriting import Paper
from policies.formats.shape_writing import written
from policies.formats.spreadsheets import csv_lines
from policies.models import (
    AcreageLine,
    Boundary,
    FieldEvent,
    FieldPart,
    LateReport,
    Misreport,
    Policy,
    Unit,
)
from policies.provisions.basic.worksheet import WorksheetJson, parts_of
from policies.web.documents import render_pdf
from policies.web.history import Change, history

from .exhibits import Exhibit
from .reports import notice_receipt
from .verifying import read_stored


def history_of(dossiers: Dossiers, unit: Unit) -> list[Change]:
    file = dossiers.file(unit)
    units = [each.pk for each in file.settled_together(unit)]
    of_units = (
        AcreageLine,
        Notice,
        CauseOfLoss,
        FieldEvent,
        Inspection,
        Appraisal,
        ProductionRecord,
        Answer,
        Claim,
        Adjustment,
        LateReport,
    )
    of_lines = (Finding, FieldPart, DamagedField, Misreport, Boundary, Measurement)
    lines = [line.pk for pk in units for line in file.lines[pk]]
    claims = [each.pk for pk in units for each in dossiers.claims[pk]]
    deadlines = [each.pk for pk in units for each in dossiers.deadlines[pk]]
    return history(
        (Policy, {"pgh_obj": unit.policy_id}),
        (Unit, {"pgh_obj__in": units}),
        *((model, {"unit__in": units}) for model in of_units),
        *((model, {"line__in": lines}) for model in of_lines),
        (LateFinding, {"deadline__in": deadlines}),
        (Payment, {"claim__in": claims}),
        (AttachedWeather, {"claim__in": claims}),
        (StormCall, {"unit__in": units}),
    )


def write_claim_file(dossiers: Dossiers, claim: Claim, target: IO[bytes]) -> None:
    checksums = []
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _contents(dossiers, claim):
            archive.writestr(name, content)
            checksums.append(f"{hashlib.sha256(content).hexdigest()}  {name}\n")
        archive.writestr("SHA256SUMS", "".join(checksums))


def _as_json(data: object) -> bytes:
    return json.dumps(data, indent=2, ensure_ascii=False).encode()


def _as_csv(rows: list[list[object]]) -> bytes:
    return "".join(csv_lines(rows)).encode("utf-8-sig")


def _contents(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, bytes]]:
    """The name and the content of each file in the archive."""
    file = dossiers.file(claim.unit)
    units = dossiers.units_of(claim)
    yield from _submissions(dossiers, claim)
    yield from _field_work(dossiers, claim)
    yield from _letters_and_account(claim)
    evidence = list(Evidence.objects.filter(unit__in=units))
    payees: list[Paper] = [*file.policy.assignments.all(), *file.policy.transfers.all()]
    yield from _stored_files(evidence, [*file.contracts, *file.agreements, *payees])
    changes = [
        [change.at, change.who, change.what, "; ".join(change.details)]
        for change in history_of(dossiers, claim.unit)
    ]
    yield "history.csv", _as_csv([["When", "Who", "What", "Details"], *changes])
    timeline = [list(happening) for happening in happenings(dossiers, claim.unit)]
    yield "timeline.csv", _as_csv([["When", "What"], *timeline])


def _submissions(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, bytes]]:
    file = dossiers.file(claim.unit)
    with_struck = FieldRecords([file], with_struck=True).production
    ever_recorded = [record for each in file.units for record in with_struck[each.pk]]
    for settlement in claim.settlements.order_by("version"):
        folder = f"version-{settlement.version}"
        approval = Approval.objects.filter(settlement=settlement).first()
        yield f"{folder}/case.json", _as_json(settlement.case)
        yield f"{folder}/worksheet.json", _as_json(settlement.worksheet)
        yield f"{folder}/steps.csv", _as_csv(_steps(settlement.worksheet))
        settled = {lot.get("record") for lot in settlement.case.get("production", [])}
        counted = [each for each in ever_recorded if f"production-{each.pk}" in settled]
        yield f"{folder}/production.csv", _as_csv(tables.production_list(file, counted))
        yield from _weather(folder, settlement.weather)
        if approval:
            report = bytes(approval.pdf)
        else:
            report = render_pdf(settlement.report)
        yield f"{folder}/report.pdf", report
        for review in settlement.reviews.filter(decision=Review.Decision.DENIED):
            yield f"{folder}/denial.pdf", render_pdf(review.letter)


def _field_work(dossiers: Dossiers, claim: Claim) -> Iterator[tuple[str, bytes]]:
    file = dossiers.file(claim.unit)
    units = dossiers.units_of(claim)
    for unit in units:
        worksheet = tables.appraisal_worksheet(file, dossiers.records, unit)
        yield f"appraisals/unit-{unit.pk}.pdf", render_pdf(worksheet)
        for notice in dossiers.notices[unit.pk]:
            yield f"notices/notice-{notice.pk}.pdf", render_pdf(notice_receipt(dossiers, [notice]))
    for consent in Consent.objects.filter(line__unit__in=units):
        yield f"consents/consent-{consent.pk}.pdf", render_pdf(consent.letter)
    land = Land(file, dossiers.records, units)
    if land.is_mapped:
        yield "land-today.geojson", "".join(written(land.features(), "geojson")).encode()
    signed = ("signer", "strokes", "figures", "as_entered", "digest")
    for signature in Signature.objects.filter(unit__in=units):
        about = {name: getattr(signature, name) for name in signed}
        about["at"] = str(signature.signed_at)
        yield f"signatures/signature-{signature.pk}.json", _as_json(about)


def _letters_and_account(claim: Claim) -> Iterator[tuple[str, bytes]]:
    for letter in claim.letters.order_by("pk"):
        yield f"letters/{letter.subject}-{letter.pk}.pdf", render_pdf(letter.content)
    entries = [
        [each.posting.on, str(each.posting), each.posting.payee, each.text, each.amount]
        for each in claim.entries.select_related("posting").order_by("pk")
    ]
    yield "account.csv", _as_csv([["Date", "Act", "Payee", "Entry", "Amount"], *entries])


def _steps(sheet: WorksheetJson) -> list[list[object]]:
    rows: list[list[object]] = [["Step", "Clause", "What", "Arithmetic", "Value", "Unit", "Record"]]
    for part in parts_of(sheet):
        for step in part["steps"]:
            said = [step["clause"], step["text"], step["arithmetic"]]
            value = Decimal(step["value"])
            rows.append([step["number"], *said, value, step["unit"], step["record"]])
    return rows


def _weather(folder: str, exhibits: list[Exhibit]) -> Iterator[tuple[str, bytes]]:
    """The records, and the files that they came from, each named by its checksum."""
    if exhibits:
        yield f"{folder}/weather.json", _as_json(exhibits)
    origins = {origin["sha256"]: origin["id"] for each in exhibits for origin in each["origins"]}
    for file in WeatherFile.objects.filter(pk__in=origins.values()).iterator(chunk_size=10):
        yield f"{folder}/weather/{file.sha256}", gzip.decompress(file.gzipped)


def _stored_files(evidence: list[Evidence], papers: list[Paper]) -> Iterator[tuple[str, bytes]]:
    index: list[list[object]] = [
        ["File", "Caption", "Taken", "Latitude", "Longitude", "SHA-256 when received"]
    ]
    for each in evidence:
        name = f"evidence/{each.pk}{PurePath(each.file.name or '').suffix}"
        content = read_stored(each.file)
        about = [each.caption, each.taken_at, each.latitude, each.longitude, each.sha256]
        if content:
            index.append([name, *about])
            yield name, content
        else:
            index.append([f"{name} (missing from storage)", *about])
    yield "evidence/index.csv", _as_csv(index)
    for paper in papers:
        if not paper.copy:
            continue
        if content := read_stored(paper.copy):
            suffix = PurePath(str(paper.copy)).suffix
            yield f"papers/{paper._meta.model_name}-{paper.pk}{suffix}", content
