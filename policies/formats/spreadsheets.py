"""Rows as CSV or Excel. Numbers and dates stay numbers and dates, and text is never a formula."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

from django.http import FileResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.http import content_disposition_header

FORMATS = ("csv", "xlsx")
EXCEL_ROWS = 1_048_576
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")

Row = Iterable[Any]


def guarded(text: str) -> str:
    """A spreadsheet reads a leading apostrophe as “this is text”."""
    if _FORMULA.match(text):
        return f"'{text}"
    return text


def unguarded(text: str) -> str:
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    return text


def as_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        if value:
            return "yes"
        return "no"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int):
        return str(value)
    return guarded(str(value))


def csv_lines(rows: Iterable[Row]) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    for row in rows:
        writer.writerow(map(as_text, row))
        yield buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()


def write_excel(rows: Iterable[Row], file: IO[bytes]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet()

    def moment(value: datetime) -> Any:
        """Excel's times have no zone, so the cell's format shows it."""
        made = WriteOnlyCell(sheet, timezone.make_naive(value, value.tzinfo))
        made.number_format = f'yyyy-mm-dd hh:mm "{value.tzname()}"'
        return made

    def cell(value: Any) -> Any:
        if isinstance(value, datetime):
            if value.tzinfo:
                return moment(value)
            return value
        if value is None or (isinstance(value, int | Decimal | date) and type(value) is not bool):
            return value
        if isinstance(value, bool):
            text = as_text(value)
        else:
            text = _UNPRINTABLE.sub("", str(value))
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"
        return made

    for count, row in enumerate(rows):
        if count and count % EXCEL_ROWS == 0:
            sheet = book.create_sheet()
        sheet.append([cell(value) for value in row])
    book.save(file)


def download(rows: Iterable[Row], name: str, kind: str) -> HttpResponseBase:
    if kind == "xlsx":
        file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
        write_excel(rows, file)
        file.seek(0)
        return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx")

    def marked() -> Iterator[str]:
        yield "\ufeff"  # without the mark, Excel reads UTF-8 as Windows-1252
        yield from csv_lines(rows)

    disposition = content_disposition_header(True, f"{name}.csv") or ""
    return StreamingHttpResponse(
        marked(),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": disposition},
    )
