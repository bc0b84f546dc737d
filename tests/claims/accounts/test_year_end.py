import csv
import io
from decimal import Decimal

from django.core.management import call_command
from django.urls import reverse

from policies.models import Role


def exported(client, of, year):
    answer = client.get(reverse("year-end"), {"of": of, "year": year, "export": "csv"})
    return list(csv.DictReader(io.StringIO(answer.getvalue().decode("utf-8-sig"))))


def test_totals_go_by_payee_and_calendar_year_and_leave_out_what_was_reversed(till, rates):
    desk = till(assignee="A Bank", premium_owed=Decimal(500)).worth(37_000)
    desk.pay()
    desk.at(2026, 10, 14).reverse()
    desk.pay()
    desk.at(2027, 2, 1).worth(30_000).act("debt-repayment", reference="9", amount="1000")
    names = ("Payee", "Paid on claims", "Interest paid", "Offset against premium", "Repaid to us")
    years = {
        year: [[row[name] for name in names] for row in exported(desk.supervisor, "paid", year)]
        for year in (2026, 2027)
    }
    assert years == {
        2026: [
            ["Test Farm 1", "0.00", "0.00", "500.00", "0.00"],
            ["Test Farm 1 and A Bank", "36500.00", "50.00", "0.00", "0.00"],
        ],
        2027: [["Test Farm 1", "0.00", "0.00", "0.00", "1000.00"]],
    }


def test_production_is_what_was_grown_on_the_last_approved_settlement(farm, office):
    desk = farm("canola", {"share": Decimal("0.5")}, {"share": Decimal("0.5")})
    desk.notice()
    desk.ticket(40000)
    desk.appraise(300, "B")
    desk.appraise(50, "B", kind="uninsured")
    desk.settle(note="Seen.")
    desk.ticket(5000)
    (row,) = exported(desk.supervisor, "production", 2026)
    figures = ("Acres", "Harvested", "Appraised", "Produced in all", "Assigned, and not produced")
    assert [Decimal(row[name]) for name in figures] == [200, 40000, 30000, 70000, 5000]
    assert "Non-Irrigated" in row["Practice"]


def test_another_teams_insureds_are_only_in_the_commands_export(till, office):
    till().worth(50_000).pay()
    assert exported(office.client(office.user("other", Role.SUPERVISOR)), "paid", 2026) == []
    printed = io.StringIO()
    call_command("export_year_end", "paid", "2026", stdout=printed)
    assert "2026,Test Farm 1,Test Farm 1,,50000.00" in printed.getvalue()
