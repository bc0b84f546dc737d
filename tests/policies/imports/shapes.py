"""Made-up sheets, saved as offices save them."""

import csv
import io
from datetime import date
from typing import NamedTuple

import openpyxl
import xlwt
from openpyxl.styles import Font

from .files import refusal, rows_in, run, saved

CABBAGE, SWEET_CORN, CANOLA, FORAGE, COTTON = (f"001000{n}" for n in range(1, 6))


class Styled(NamedTuple):
    value: object
    format: str = "General"
    is_struck: bool = False


class Page(NamedTuple):
    """A merge is its first and last row and its first and last column, from 0."""

    rows: list
    name: str = "Sheet"
    merges: tuple = ()
    hidden_rows: tuple = ()
    is_hidden: bool = False


def _styled(cell):
    if isinstance(cell, Styled):
        return cell
    return Styled(cell, "m/d/yy" if isinstance(cell, date) else "General")


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([[_styled(e).value for e in r] for r in rows])
    return text.getvalue()


def as_xlsx(*pages):
    book = openpyxl.Workbook()
    file = io.BytesIO()
    book.remove(book.active)
    for page in pages:
        sheet = book.create_sheet(page.name)
        for line, row in enumerate(page.rows, 1):
            for place, styled in enumerate(map(_styled, row), 1):
                cell = sheet.cell(line, place, styled.value)
                cell.number_format = styled.format
                cell.font = Font(strike=styled.is_struck)
        for top, bottom, left, right in page.merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
        for line in page.hidden_rows:
            sheet.row_dimensions[line + 1].hidden = True
        sheet.sheet_state = "hidden" if page.is_hidden else "visible"
    book.save(file)
    return file.getvalue()


def as_xls(*pages):
    book = xlwt.Workbook(style_compression=2)
    file = io.BytesIO()
    for page in pages:
        sheet = book.add_sheet(page.name, cell_overwrite_ok=True)
        for line, row in enumerate(page.rows):
            for place, styled in enumerate(map(_styled, row)):
                font = f"font: struck_out {styled.is_struck}"
                sheet.write(line, place, styled.value, xlwt.easyxf(font, styled.format))
        for merge in page.merges:
            sheet.merge(*merge)
        for line in page.hidden_rows:
            sheet.row(line).hidden = True
        sheet.visibility = int(page.is_hidden)
    book.save(file)
    return file.getvalue()


def table(*records):
    """From rows by heading."""
    headings = list({name: None for record in records for name in record})
    return [headings, *([record.get(name) for name in headings] for record in records)]


def load(policy=CANOLA, **cells):
    """A ticket on the sample book's first field of a policy. None leaves a column out."""
    usual = {"Policy #": policy, "Crop Year": 2025, "Unit": "0001", "Field": "A", "Ticket #": 301}
    return {name: cell for name, cell in (usual | cells).items() if cell is not None}


def field(**cells):
    usual = {
        "Insured Name": "A Grower",
        "Policy #": 20001,
        "Crop Year": 2025,
        "State": "ND",
        "County": "Cavalier",
        "Crop": "Canola",
        "Plan": "YP",
        "Coverage Level": "70%",
        "Unit #": "1",
        "Field": "A",
        "Type": "Spring Oleic Canola",
        "Practice": "Non-Irrigated",
        "Acres": 160,
        "APH": 1800,
    }
    return {name: cell for name, cell in (usual | cells).items() if cell is not None}


class Importing:
    """Runs the command on rows by heading, on a table, or on a file's content."""

    def __init__(self, kind, folder):
        self.kind = kind
        self.folder = folder

    def _arguments(self, content, flags):
        if isinstance(content, dict):
            content = [content]
        if isinstance(content, list):
            content = as_csv(table(*content) if isinstance(content[0], dict) else content)
        flags = [part for e in flags for part in ([e] if e.startswith("--") else ["--answer", e])]
        return "import_data", self.kind, saved(self.folder, content), *flags

    def stores(self, content, *flags):
        return run(*self._arguments(content, flags))

    def reads(self, column, content, *flags):
        return [row[column] for row in rows_in(self.stores(content, *flags, "--dry-run"))]

    def refuses(self, content, *flags):
        return refusal(*self._arguments(content, flags))
