"""Totals, merged cells, several sheets, headings, and what a spreadsheet has spoilt."""

import zipfile
from datetime import date
from io import BytesIO

import pytest

from appraisals.models import ProductionRecord
from policies.models import Policyholder

from .shapes import (
    CABBAGE,
    COTTON,
    SWEET_CORN,
    Page,
    Styled,
    as_csv,
    as_xls,
    as_xlsx,
    field,
    load,
    table,
)

LOADS = [load(Quantity=52000), load(Quantity=48000, **{"Ticket #": 302})]
BOTH = ["52000", "48000"]
excel = pytest.mark.parametrize("save", [as_xlsx, as_xls])


# Totals


@pytest.mark.parametrize(
    "total",
    [
        {"Policy #": "Total"},
        {"Ticket #": "GRAND TOTAL:"},
        load(**{"Ticket #": "Subtotal"}),
        load(**{"Field": "A Total", "Ticket #": None}),
        {},
    ],
)
def test_a_total_is_no_ticket_and_checks_the_sum(tickets, total):
    rows = [*LOADS, {**total, "Quantity": 100000}]
    assert tickets.reads("quantity", rows) == BOTH
    assert "Line 4 is a total, and is left out. The rows add up to it." in tickets.stores(rows)


def test_subtotals_a_grand_total_and_an_average(tickets):
    def total(label, figure):
        return {"Field": label, "Quantity": figure}

    rows = [LOADS[0], total("Total", 52000), LOADS[1], total("Total", 48000)]
    assert tickets.reads("quantity", [*rows, total("Total", 100000), total("Avg", 50000)]) == BOTH
    assert tickets.reads("quantity", [{**load(), **total("Total", 100000)}, *LOADS]) == BOTH


def test_a_total_that_the_rows_do_not_make_is_refused(tickets):
    rows = [*LOADS, {"Policy #": "Total", "Quantity": 149000}]
    assert "a total of 149,000, but its rows come to 100,000" in tickets.refuses(rows)
    assert tickets.reads("quantity", rows, "totals=ignore") == BOTH


@pytest.mark.parametrize(("answer", "read"), [("total", BOTH), ("row", [*BOTH, "100000"])])
def test_a_row_that_may_be_a_total_is_asked_about(tickets, answer, read):
    rows = [*LOADS, load(Quantity=100000, **{"Ticket #": None})]
    assert "--answer line-4=total|row" in tickets.refuses(rows)
    assert tickets.reads("quantity", rows, f"line-4={answer}") == read


@pytest.mark.parametrize("total", [{"Insured Name": "TOTAL"}, field(Field="Total")])
def test_a_total_is_no_field(book, total):
    rows = [field(), field(Field="B", Acres=140), {**total, "Acres": 300}]
    assert book.reads("field", rows) == ["A", "B"]


def test_a_name_or_a_remark_that_says_total_is_no_total(book, tickets):
    other = field(**{"Insured Name": "Total Farms", "Policy #": 20002})
    assert book.reads("acres", [field(), other]) == ["160", "160"]
    assert tickets.reads("quantity", [{**LOADS[0], "Notes": "total loss"}, LOADS[1]]) == BOTH


def test_a_row_of_words_is_asked_about(tickets):
    rows = [*LOADS, {"Policy #": "Page 1 of 1"}]
    assert "--answer text-rows=skip" in tickets.refuses(rows)
    assert tickets.reads("quantity", rows, "text-rows=skip") == BOTH


# Sheets


@excel
def test_every_sheet_with_the_columns_is_read_and_named(tickets, save):
    months = Page(table(LOADS[0]), "Aug"), Page(table({**LOADS[1], "Moisture": 9.5}), "Sep")
    sheet = save(*months, Page([["Call the elevator"]], "Notes"))
    assert tickets.reads("moisture", sheet) == ["", "9.5"]
    said = tickets.stores(sheet)
    assert "Read: the sheet “Aug”, the sheet “Sep”." in said
    assert "The sheet “Notes” does not have these columns, and is left out." in said


def test_a_books_sheets_may_differ_in_their_columns(book):
    cabbage = {"State": "NY", "County": "Orleans", "Crop": "Cabbage", "Plan": None, "APH": 400}
    cabbage |= {"Type": "Green (Fresh)", "Practice": "Summer Planted", "Insured Name": "Another"}
    sheets = as_xlsx(Page(table(field()), "Canola"), Page(table(field(**cabbage)), "Cabbage"))
    assert book.reads("crop", sheets) == ["canola", "cabbage"]


@excel
def test_a_hidden_sheet_is_left_out(tickets, save):
    old = Page(table(load(Quantity=99000, Buyer="X")), "Old", is_hidden=True)
    sheet = save(old, Page(table(*LOADS), "Final"))
    assert tickets.reads("quantity", sheet) == BOTH
    assert "The sheet “Old” is hidden, and is left out." in tickets.stores(sheet)


@pytest.mark.parametrize("rows", [[load(Quantity=100000, **{"Ticket #": None})], LOADS])
def test_a_summary_or_a_copy_is_asked_about(tickets, rows):
    sheet = as_xlsx(Page(table(*LOADS), "Loads"), Page(table(*rows), "More"))
    assert "--answer sheet-More=read|skip" in tickets.refuses(sheet)
    assert tickets.reads("quantity", sheet, "sheet-More=skip") == BOTH


@excel
def test_hidden_and_struck_rows_are_asked_about(tickets, save):
    struck = load(Quantity=Styled(50000, is_struck=True), **{"Ticket #": 303})
    sheet = save(Page(table(*LOADS, struck), hidden_rows=(2,)))
    faults = tickets.refuses(sheet)
    assert "hidden-rows=read|skip" in faults
    assert "struck-rows=read|skip" in faults
    assert tickets.reads("quantity", sheet, "hidden-rows=read", "struck-rows=skip") == BOTH


# Merged cells and outlines


@excel
def test_a_merged_value_holds_on_each_row(book, save):
    first = field(Share=0.5, Planted=date(2025, 6, 20))
    second = {name: field(**{"Unit #": "2"})[name] for name in list(field())[8:]}
    merges = [(1, 2, place, place) for place in (*range(8), 14, 15)]
    sheet = save(Page(table(first, second), merges=merges))
    assert book.reads("share", sheet) == ["0.5", "0.5"]
    assert book.reads("planted_on", sheet) == ["2025-06-20"] * 2


def test_a_merged_weight_is_not_counted_twice(tickets):
    sheet = as_xlsx(Page(table(*LOADS), merges=[(1, 2, 5, 5)]))
    assert "line 3, Quantity: It is merged with the cell above" in tickets.refuses(sheet)


@pytest.mark.parametrize(("answer", "share"), [("repeat", "0.5"), ("whole", "1")])
def test_a_blank_share_under_a_part_share_is_asked_about(book, answer, share):
    rows = [field(Share=0.5), field(**{"Unit #": "2"})]
    assert "--answer blank-shares=repeat|whole" in book.refuses(rows)
    assert book.reads("share", rows, f"blank-shares={answer}") == ["0.5", share]


def test_one_farms_load_sheet(tickets):
    rows = [
        {"Field name": "North", "Ticket#": "T-1", "Net Lbs": 48000, "Sold to": "A packer"},
        {"Ticket#": "T-2", "Net Lbs": 46000, "Sold to": "A packer"},
    ]
    assert "--answer policy_number=VALUE" in tickets.refuses(rows)
    answers = [f"policy_number={CABBAGE}", "crop_year=2025", "unit_number=1"]
    faults = tickets.refuses(rows, *answers)
    assert f"--answer field-{CABBAGE}-0001-North=0412-A|0412-B|several" in faults
    assert "--answer blanks=repeat" in faults
    answers += [f"field-{CABBAGE}-0001-North=0412-B", "blanks=repeat"]
    assert tickets.reads("field", rows, *answers) == ["B", "B"]


# Headings


def test_an_offices_own_headings_are_read(book):
    own = {"Cov Lvl": "75%", "Interest": "50%", "Plant Date": "6/20/25", "Policy No.": 7}
    row = field(**{"Coverage Level": None, "Policy #": None}, **own)
    read = [
        book.reads(e, row)[0] for e in ("coverage_level", "share", "planted_on", "policy_number")
    ]
    assert read == ["0.75", "0.5", "2025-06-20", "7"]
    assert book.reads("share", field(**{"Insured Share": "50%"})) == ["0.5"]


def test_tickets_know_the_books_words_and_a_sales_price(tickets):
    sale = load(None, **{"Policy No.": SWEET_CORN}, Quantity=2000, Price="$10.50")
    assert tickets.reads("gross_price", sale) == ["10.5"]
    assert "“Price” is left out for" in tickets.stores(load(Quantity=52000, Price="0.21"))


def test_a_heading_may_take_two_rows(tickets):
    upper = ["Policy", "Crop", "Unit", "", "Ticket", "Net"]
    lower = ["Number", "Year", "Number", "Field", "Number", "Weight"]
    assert tickets.reads("quantity", [upper, lower, *table(*LOADS)[1:]]) == BOTH
    grouped = [[*load(), "Weight", None, None], [None] * 5 + ["Gross", "Tare", "Net"]]
    merges = [(0, 0, 5, 7), *((0, 1, place, place) for place in range(5))]
    sheet = as_xlsx(Page([*grouped, [*load().values(), 80000, 28000, 52000]], merges=merges))
    assert tickets.reads("quantity", sheet) == ["52000"]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"Our part": "50%"}, "share"),
        ({"": "50%"}, "share"),
        ({"Drilled": "6/20/25"}, "planted_on"),
    ],
)
def test_an_unknown_column_that_may_move_money_is_asked_about(book, cells, column):
    heading = next(iter(cells)) or "Column 15"
    assert f'--match "{heading}={column}" or --match "{heading}=-"' in book.refuses(field(**cells))
    assert book.reads(column, field(**cells), f"--match={heading}={column}") != [""]


def test_but_only_where_the_crop_has_such_a_column(tickets):
    assert "Is this moisture?" in tickets.refuses(load(Quantity=52000, H2O=12.5))
    said = tickets.stores(load(CABBAGE, Quantity=480, Pallets=12, Crew="North"))
    assert "The column “Pallets” is not one of Windrow's, and is left out." in said


# Void tickets


def test_a_void_ticket_is_left_out_or_struck_out(tickets):
    rows = [{**LOADS[0], "Status": "VOID"}, {**LOADS[1], "Status": "Paid"}]
    assert tickets.reads("quantity", rows) == ["48000"]
    tickets.stores(LOADS)
    assert "struck out, as the file has them void: 1" in tickets.stores(rows)
    assert ProductionRecord.objects.get(struck_at=None).quantity == 48000


@pytest.mark.parametrize(
    ("cells", "key"),
    [({"Status": "Rejected"}, "status-rejected"), ({"Notes": "Void"}, "void-rows")],
)
def test_a_ticket_that_may_be_void_is_asked_about(tickets, cells, key):
    rows = [{**LOADS[0], **cells}, LOADS[1]]
    assert f"--answer {key}=read|skip" in tickets.refuses(rows)
    assert tickets.reads("quantity", rows, f"{key}=skip") == ["48000"]


# What a spreadsheet does to a value


@pytest.mark.parametrize(
    "cells",
    [
        {"Unit #": "1-Jan"},
        {"Unit #": date(2001, 1, 1)},
        {"Policy #": "3.81235E+11"},
        {"Policy #": 38123456789012345},
    ],
)
def test_a_spoilt_number_is_refused(book, cells):
    assert "A spreadsheet has spoilt" in book.refuses(as_xlsx(Page(table(field(**cells)))))


def test_a_spoilt_bale_number_is_refused(tickets):
    bale = load(COTTON, Quantity=495, **{"Ticket #": "9.12346E+11"})
    assert "A spreadsheet has spoilt" in tickets.refuses(bale)


@excel
@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        (Styled(1.1, "0.00"), "1.10"),
        (Styled(10001, "0000\\-0000"), "0001-0001"),
        (Styled(7, "0000"), "0007"),
    ],
)
def test_a_number_keeps_its_shown_form(book, save, cell, shown):
    assert book.reads("unit_number", save(Page(table(field(**{"Unit #": cell}))))) == [shown]


def test_a_formula_with_no_saved_result_is_named(book, tickets):
    assert "Share: The formula =1/2" in book.refuses(as_xlsx(Page(table(field(Share="=1/2")))))
    sheet = as_xlsx(Page(table(load(Quantity="=80000-28000"))))
    assert "The formula =80000-28000 has no saved result" in tickets.refuses(sheet)


def with_result(sheet, result, *, is_calculated):
    changed = BytesIO()
    with zipfile.ZipFile(BytesIO(sheet)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            content = content.replace(b"<v></v>", b"<v>%d</v>" % result)
            new.writestr(
                name, content.replace(b'fullCalcOnLoad="1"', b"") if is_calculated else content
            )
    return changed.getvalue()


def test_a_formulas_saved_result_counts_unless_it_is_a_stand_in(tickets):
    sheet = as_xlsx(Page(table(load(Quantity="=80000-28000"))))
    assert tickets.reads("quantity", with_result(sheet, 52000, is_calculated=True)) == ["52000"]
    assert "no saved result" in tickets.refuses(with_result(sheet, 0, is_calculated=False))


def test_an_escaped_line_break_leaves_an_address(book):
    book.stores(as_xlsx(Page(table(field(Address="1 Example Road_x000D_\nLangdon")))))
    assert Policyholder.objects.get().address == "1 Example Road\nLangdon"


def test_a_ticket_of_another_decade_is_refused(tickets):
    assert "too far from crop year 2025" in tickets.refuses(load(Quantity=1, Date="9/3/2015"))


def test_a_damaged_old_workbook_is_refused(tickets):
    assert "damaged or locked" in tickets.refuses(as_xls(Page(table(*LOADS)))[:700])


def test_a_comma_out_of_place_spoils_no_other_number(tickets):
    rows = table(load(Quantity="52,00"), load(Quantity="48,000", **{"Ticket #": 302}))
    assert "“48,000” could mean 48000 or 48.000" in tickets.refuses(as_csv(rows))
