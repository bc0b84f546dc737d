"""However a table is saved, it imports as the plain one does, or it is refused."""

import io
import random
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from .files import rows_in, saved
from .shapes import CABBAGE, CANOLA, FORAGE, Page, Styled, as_csv, as_xls, as_xlsx

SEEDS = 4
TABLES = 60
POUNDS_IN_ITS_MEASURE = {CABBAGE: 100, CANOLA: 1, FORAGE: 2000}
POUNDS_IN = {"lbs": 1, "cwt": 100, "tons": 2000, "bu": 50}
HEADINGS = {
    "policy": ["policy_number", "Policy #", "Policy No."],
    "year": ["crop_year", "Crop Yr", "YEAR"],
    "unit": ["unit_number", "Unit #", "Unit"],
    "field": ["field", "Field Name", "Fld"],
    "ticket": ["reference", "Ticket No", "Tkt #"],
    "date": ["date", "Ticket Date", "Delivery Date"],
    "weight": ["Quantity", "Net Weight", "Net Wt"],
}


def plain_loads(draw, policy):
    """Whole hundredweights, which every unit here states exactly."""
    return [
        {
            "field": draw.choice("AB" if policy == CABBAGE else "A"),
            "ticket": str(100 + number),
            "date": date(2025, 9, draw.randint(1, 28)),
            "pounds": draw.choice([10000, 20000, 100 * draw.randint(50, 600)]),
        }
        for number in range(draw.randint(1, 7))
    ]


class Habit:
    """One office's way of keeping a sheet."""

    def __init__(self, draw, policy):
        self.draw = draw
        self.policy = policy
        self.save = draw.choice([as_csv, as_xlsx, as_xls])
        self.unit = draw.choice(list(POUNDS_IN))
        places = ["heading", "cell", "column", "row below", "title"]
        self.unit_in = draw.choice(places if self.save is as_csv else [*places, "format"])
        self.headings = {key: draw.choice(names) for key, names in HEADINGS.items()}
        if self.unit_in == "heading":
            self.headings["weight"] += draw.choice([" ({})", " {}", ", {}"]).format(self.unit)
        if self.unit_in == "column":
            self.headings["uom"] = "UOM"
        if self.chance(0.3):
            self.headings["notes"] = "Notes"
        self.order = draw.sample(list(self.headings), len(self.headings))

    def chance(self, odds):
        return self.draw.random() < odds

    def weight(self, pounds):
        figure = Decimal(pounds) / POUNDS_IN[self.unit]
        if self.unit_in == "cell":
            return f"{figure:,f} {self.unit}"
        if self.unit_in == "format":
            return Styled(float(figure), f'#,##0.00 "{self.unit}"')
        return f"{figure:,f}" if self.save is as_csv else float(figure)

    def row(self, **cells):
        return [cells.get(key) for key in self.order]

    def record(self, load, **other):
        place = {"policy": self.policy, "year": 2025, "unit": "0001", "uom": self.unit}
        note = self.draw.choice([None, "wet", "total loss"])
        return self.row(
            **{**place, **load, "weight": self.weight(load["pounds"]), "notes": note, **other}
        )

    def total(self, loads):
        label = {self.draw.choice(["policy", "field", "ticket"]): "Total"}
        weight = self.weight(sum(load["pounds"] for load in loads))
        return self.row(weight=weight, **label if self.chance(0.7) else {})

    def page(self, loads, name):
        rows = [[f"Loads, in {self.unit}"], []] if self.unit_in == "title" else []
        rows += [["A grower"]] if self.chance(0.3) else []
        rows.append(self.row(**self.headings))
        rows += [self.row(weight=self.unit)] if self.unit_in == "row below" else []
        merges = []
        hidden = []
        has_subtotals = self.chance(0.3)
        for start in range(0, len(loads), 3):
            group = loads[start : start + 3]
            first = len(rows)
            rows += [self.record(load) for load in group]
            if group[1:] and self.chance(0.3):
                place = self.order.index("policy")
                merges.append((first, len(rows) - 1, place, place))
                for row in rows[first + 1 :]:
                    row[place] = None
            rows += [self.total(group)] if has_subtotals else []
            rows += [[]] if self.chance(0.2) else []
        if self.chance(0.15):
            hidden += [] if self.save is as_csv else [len(rows)]
            rows.append(
                self.record(loads[0], ticket="999", notes="VOID")
                if "notes" in self.order or hidden
                else []
            )
        rows += [self.total(loads)] if self.chance(0.4) else []
        return Page(rows, name, merges, hidden)

    def content(self, loads):
        if self.save is as_csv:
            return as_csv(self.page(loads, "").rows, self.draw.choice(",\t|"))
        cut = self.draw.randint(1, len(loads))
        pages = [
            self.page(part, name) for name, part in (("A", loads[:cut]), ("B", loads[cut:])) if part
        ]
        if self.chance(0.3):
            old = [{**load, "pounds": 99900} for load in loads]
            pages.insert(0, self.page(old, "Old")._replace(is_hidden=True))
        return self.save(*pages)

    @property
    def true_answers(self):
        answers = ["bushel=50", f"unit-of-quantity={self.unit}", "blanks=repeat", "line=total"]
        answers += ["hidden-rows=skip", "void-rows=skip"]
        return [f"--answer={each}" for each in answers]


def imported(path, *flags):
    """None if it is refused."""
    output = io.StringIO()
    try:
        arguments = ("production", str(path), "--dry-run", *flags)
        call_command("import_data", *arguments, stdout=output, stderr=io.StringIO())
    except CommandError:
        return None
    rows = rows_in(output.getvalue())
    return [(e["field"], e["reference"], e["date"], Decimal(e["quantity"])) for e in rows]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_table_in_any_shape_imports_as_the_plain_one_or_is_refused(tickets, tmp_path, seed):
    draw = random.Random(seed)
    unasked = 0
    for number in range(TABLES):
        policy = draw.choice(list(POUNDS_IN_ITS_MEASURE))
        loads = plain_loads(draw, policy)
        habit = Habit(draw, policy)
        path = saved(tmp_path, habit.content(loads), f"table-{number}")
        meant = [
            (
                e["field"],
                e["ticket"],
                str(e["date"]),
                Decimal(e["pounds"]) / POUNDS_IN_ITS_MEASURE[policy],
            )
            for e in loads
        ]
        read = imported(path)
        assert read in (meant, None), path
        unasked += read is not None
        # To refuse everything would pass the line above.
        assert imported(path, *habit.true_answers) == meant, path
    assert unasked > TABLES / 4
