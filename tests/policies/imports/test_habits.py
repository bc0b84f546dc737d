"""Further habits of elevators, gins and growers. Each sheet is read rightly, or refused."""

import pytest
from django.core.management import CommandError

from .shapes import CABBAGE, CANOLA, COTTON, Page, as_xlsx, field, load, table


def ticket(number, policy=CANOLA, **cells):
    return load(policy, **{"Ticket #": number, **cells})


def right_or_refused(importing, column, content, right, *flags):
    try:
        read = importing.reads(column, content, *flags)
    except CommandError:
        return
    assert read == right


@pytest.mark.parametrize(
    ("policy", "cells", "right"),
    [
        (CABBAGE, {"Gross Lbs": 9800, "Tare Lbs": 8000, "Net": 1800}, "18"),
        (CANOLA, {"Gross (kg)": 40000, "Tare (kg)": 15000, "Net": 25000}, "55115.57"),
        (CANOLA, {"Gross Bu": 1060, "Net": 1040}, "52000"),
    ],
)
def test_net_is_in_the_unit_of_gross(tickets, policy, cells, right):
    right_or_refused(tickets, "quantity", ticket(1, policy, **cells), [right])


@pytest.mark.parametrize("first", [{"Quantity": 1800, "UOM": "lb"}, {"Quantity": "1800 lbs"}])
def test_a_unit_on_the_first_row_only(tickets, first):
    rows = [ticket(1, CABBAGE, **first), ticket(2, CABBAGE, Quantity=1700)]
    right_or_refused(tickets, "quantity", rows, ["18", "17"])


def test_a_unit_in_the_totals_label(tickets):
    rows = [ticket(1, CABBAGE, Net=1800), ticket(2, CABBAGE, Net=1700)]
    right_or_refused(
        tickets, "quantity", [*rows, {"Ticket #": "Total lbs", "Net": 3500}], ["18", "17"]
    )


def test_a_unit_in_a_footnote(tickets):
    rows = [*table(ticket(1, CABBAGE, Net=1800)), ["All weights in pounds"]]
    right_or_refused(tickets, "quantity", rows, ["18"], "text-rows=skip")


def test_merged_gross_and_tare_count_once(tickets):
    rows = table(ticket(1, Gross=80000, Tare=28000), ticket(2))
    sheet = as_xlsx(Page(rows, merges=[(1, 2, 5, 5), (1, 2, 6, 6)]))
    right_or_refused(tickets, "quantity", sheet, ["52000"])


@pytest.mark.parametrize("label", ["2 loads", "TTL"])
def test_a_total_under_another_label(tickets, label):
    rows = [ticket(1, Quantity=500), ticket(2, Quantity=600), ticket(label, Quantity=1100)]
    right_or_refused(tickets, "quantity", rows, ["500", "600"])


def test_a_total_loss_is_no_total(book):
    rows = [field(Loss="Partial"), field(Field="B", Loss="Total")]
    assert book.reads("field", rows) == ["A", "B"]


@pytest.mark.parametrize(
    "cells", [{"Ticket #": "2 VOID"}, {"Notes": "Ticket voided, reweighed as 3"}]
)
def test_void_as_a_later_word(tickets, cells):
    rows = [ticket(1, Quantity=500), {**ticket(2, Quantity=600), **cells}]
    right_or_refused(tickets, "quantity", rows, ["500"])


def test_tickets_that_differ_by_their_dash(tickets):
    rows = [ticket("1-12", Quantity=500), ticket("11-2", Quantity=500)]
    assert tickets.reads("reference", rows) == ["1-12", "11-2"]


def test_two_loads_on_one_invoice(tickets):
    row = ticket(None, CABBAGE, Quantity=480, Date="9/1/25", **{"Invoice #": 77})
    right_or_refused(tickets, "quantity", [row, row], ["480", "480"])


def test_load_numbers_that_start_again_each_day(tickets):
    days = (("9/1/25", 500), ("9/2/25", 600))
    rows = [ticket(None, Quantity=q, Date=d, **{"Load #": 1}) for d, q in days]
    assert tickets.reads("quantity", rows) == ["500", "600"]


def test_a_sheet_that_repeats_part_of_another(tickets):
    a = ticket(None, Quantity=500, Date="9/1/25")
    b = ticket(None, Quantity=600, Date="9/2/25")
    sheet = as_xlsx(Page(table(a, b), "All"), Page(table(a), "Sep 1"))
    right_or_refused(tickets, "quantity", sheet, ["500", "600"])


def test_a_second_page_with_no_headings(tickets):
    rows = table(*(ticket(n, Quantity=500 + n) for n in (1, 2, 3)))
    sheet = as_xlsx(Page(rows[:3], "Page 1"), Page(rows[3:], "Page 2"))
    right_or_refused(tickets, "quantity", sheet, ["501", "502", "503"])


@pytest.mark.parametrize("title", ["CHS Elevator, Cut Bank MT", "Farmers Gin, Ripley TN"])
def test_a_state_in_a_title_is_no_unit(tickets, title):
    assert tickets.reads("quantity", [[title], *table(ticket(1, Quantity=500))]) == ["500"]


@pytest.mark.parametrize(
    ("policy", "cells"),
    [
        (CANOLA, {"Net Lbs": 52000, "Net Bu": 1040}),
        (COTTON, {"Bales": 104, "Lint Lbs": 52000}),
    ],
)
def test_pounds_win_over_packages(tickets, policy, cells):
    assert tickets.reads("quantity", ticket(1, policy, **cells)) == ["52000"]


def test_a_books_status_of_renewal(book):
    assert book.reads("field", field(Status="Renewal")) == ["A"]


def test_net_weight_is_not_in_the_settlements_unit(tickets):
    row = ticket(1, **{"Net Weight": 52000, "UOM": "BU"})
    right_or_refused(tickets, "quantity", row, ["52000"], "bushel-canola=50")


def test_a_column_called_units_that_counts_packages(tickets):
    assert tickets.reads("quantity", ticket(1, CABBAGE, Quantity=480, Units=12)) == ["480"]


def test_a_books_units_of_acres(book):
    assert book.reads("acres", field(Units="acres")) == ["160"]


def test_a_buyer_called_total(tickets):
    rows = [ticket(1, Quantity=500, Buyer="TOTAL"), ticket(2, Quantity=600, Buyer="ADM")]
    assert tickets.reads("quantity", rows) == ["500", "600"]


def test_two_bales_under_one_merged_ticket(tickets):
    rows = table(ticket(1, COTTON, Quantity=495), ticket(None, COTTON, Quantity=495))
    sheet = as_xlsx(Page(rows, merges=[(1, 2, 4, 4)]))
    right_or_refused(tickets, "quantity", sheet, ["495", "495"])


def test_a_balance_forward_is_asked_about(tickets):
    rows = [ticket("Balance forward", Quantity=900), ticket(2, Quantity=600)]
    assert "--answer forward-rows=read|skip" in tickets.refuses(rows)
    assert tickets.reads("quantity", rows, "forward-rows=skip") == ["600"]
