"""A document as plain data. One template prints it as a page and another as a PDF.

Everything in it is already text, so an issued document holds copies of all that it prints.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Required, TypedDict

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from policies.models import Office, Unit
from policies.provisions.basic.keys import CaseKeys
from policies.provisions.basic.worksheet import WorksheetJson, parts_of
from policies.provisions.wording import clause

from . import typesetting
from .like_lots import LikeLots


class Block(TypedDict, total=False):
    """One part of a document. Its `kind` says which other keys it has, and what a row is."""

    kind: Required[str]
    title: Required[str]
    rows: Sequence[object]
    # Of a table
    head: list[str]
    numbers: list[int]
    # Of steps: whether the records that they cite may fill more than one page
    cites_many: bool
    # Of an amount
    label: str
    value: str
    remark: str
    # Of a drawing: its size, areas, labels, pins and scale, in points from the top left
    picture: dict[str, Any]


class Document(TypedDict):
    title: str
    subtitle: str
    office: str
    warning: str
    blocks: list[Block]


def document(title: str, subtitle: str, office: Office, *blocks: Block | None) -> Document:
    warning = "Demonstration: every name and figure is made up." if office.is_demo else ""
    return {
        "title": title,
        "subtitle": subtitle,
        "office": office.name,
        "warning": warning,
        "blocks": [block for block in blocks if block],
    }


def facts(title: str, pairs: Iterable[tuple[str, object]]) -> Block:
    rows = [[label, str(value)] for label, value in pairs if value not in (None, "")]
    return {"kind": "facts", "title": title, "rows": rows}


def table(
    title: str,
    head: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    numbers: Sequence[int] = (),
) -> Block | None:
    """None if it has no rows. `numbers` are the places of the columns that align right."""
    cells = [[_cell(value) for value in row] for row in rows]
    if not cells:
        return None
    return Block(kind="table", title=title, head=list(head), numbers=list(numbers), rows=cells)


def _cell(value: object) -> str:
    if value is None:
        return ""
    return str(value)


def text(title: str, paragraphs: Iterable[str], *, listed: bool = False) -> Block | None:
    kept = [paragraph for paragraph in paragraphs if paragraph]
    if not kept:
        return None
    kind = "list" if listed else "text"
    return {"kind": kind, "title": title, "rows": kept}


def amount(label: str, value: str, remark: str = "") -> Block:
    return {"kind": "amount", "title": "", "label": label, "value": value, "remark": remark}


def drawing(title: str, remark: str, **picture: Any) -> Block:
    return {"kind": "drawing", "title": title, "remark": remark, "picture": picture}


def signatures(*lines: tuple[str, str, list[list[list[int]]]]) -> Block:
    """Each line is whose it is, what is written beneath, and the strokes drawn on it."""
    rows = [{"who": who, "note": note, "strokes": strokes} for who, note, strokes in lines]
    title = "Signature" if len(rows) == 1 else "Signatures"
    return {"kind": "signatures", "title": title, "rows": rows}


def worksheet(sheet: WorksheetJson, case: CaseKeys | None = None) -> list[Block | None]:
    """With its case, a great many production records are shown as groups of like ones."""
    lots = LikeLots(case or CaseKeys())
    steps: list[Block | None] = [
        {
            "kind": "steps",
            "title": part["title"],
            "rows": [{**step, "clause": clause(step["clause"])} for step in lots.steps(part)],
            "cites_many": lots.are_many,
        }
        for part in parts_of(sheet)
    ]
    notes = [f"{note['text']} ({clause(note['clause'])})" for note in lots.notes(sheet["notes"])]
    if lots.are_many:
        notes.append(
            f"The {len(lots.references):,} production records are shown in groups, so some step "
            "numbers are passed over. The claim's whole file lists every record and every step."
        )
    return [
        *steps,
        text("Notes", notes, listed=True),
        text(
            "Where the policy is silent, Windrow reads it this way", sheet["readings"], listed=True
        ),
    ]


def statements(office: Office) -> list[Block]:
    """The statements that the office has pasted into its settings. Windrow supplies none."""
    blocks = (
        text("Certification", office.certification.splitlines()),
        text("Privacy", office.privacy_statement.splitlines()),
        text("Nondiscrimination", office.nondiscrimination_statement.splitlines()),
    )
    return [block for block in blocks if block]


def about_unit(unit: Unit) -> list[tuple[str, object]]:
    policy = unit.policy
    return [
        ("Insured", policy.policyholder.name),
        ("Address", policy.policyholder.address),
        ("Policy", policy.number),
        ("Unit", f"{unit.number} ({unit.structure})"),
        ("Crop", f"{policy.provisions.name}, crop year {policy.crop_year}"),
        ("County", policy.county),
    ]


def as_text(content: Document) -> str:
    """For the body of a message: its facts, tables, paragraphs and amounts."""
    parts = [[content["office"], content["title"], content["subtitle"], content["warning"]]]
    for block in content["blocks"]:
        rows: Sequence[Any] = block.get("rows", [])
        if block["kind"] in ("facts", "table"):
            parts.append([block["title"], *(": ".join(row) for row in rows)])
        elif block["kind"] in ("text", "list"):
            parts.append([block["title"], *rows])
        elif block["kind"] == "amount":
            parts.append([f"{block['label']}: {block['value']}", block["remark"]])
    return "\n\n".join("\n".join(filter(None, lines)) for lines in parts) + "\n"


def render_pdf(content: Document) -> bytes:
    return typesetting.typeset(content)


def pdf_response(pdf: bytes, name: str) -> HttpResponse:
    disposition = content_disposition_header(False, f"{slugify(name)}.pdf")
    return HttpResponse(pdf, "application/pdf", headers={"Content-Disposition": disposition})
