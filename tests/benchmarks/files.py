"""Made-up files to import."""

import csv
from itertools import cycle, islice, product

from policies.formats.states import STATES

from .book import SURNAMES

OUR_ROWS = 17000
DATES = {
    "Contract Change Date": "20301130",
    "Sales Closing Date": "20300315",
    "Earliest Planting Date": "20300415",
    "Final Planting Date": "20300605",
    "Acreage Reporting Date": "20300715",
    "End Of Insurance Date": "20301031",
    "Cancellation Date": "20300315",
    "Termination Date": "20310315",
    "Premium Billing Date": "20300815",
    "Released Date": "20291130",
    "Deleted Date": "",
}
KEY = ("Commodity", "Insurance Plan", "State", "County", "Type", "Practice")


def write_adm_dates(path, rows):
    """Fifty columns, and about as many rows for our crops as RMA's 2011 file has."""
    counties = [(state.code, f"{code:03}") for state in STATES.values() for code in range(1, 61, 2)]
    ours = product(("286", "287"), ("002", "003"), ("01", "02", "03"), counties)
    others = cycle(product(("0011", "0041", "0081"), counties))
    heading = ["Record Type Code", "Record Category Code", "Commodity Year"]
    heading += [*(f"{name} Code" for name in KEY), *DATES]
    unread = [f"Other {number} Code" for number in range(50 - len(heading))]
    rest = [*DATES.values(), *["997"] * len(unread)]
    with path.open("w", newline="", encoding="cp1252") as file:
        writer = csv.writer(file, delimiter="|")
        writer.writerow(heading + unread)
        for place in range(rows):
            crop, county = next(others)
            key = [crop, "02", *county, "997", "003"]
            if place < OUR_ROWS:
                crop_type, practice, plan, county = next(ours)
                key = ["0015", plan, *county, crop_type, practice]
            writer.writerow(["A00200", "01", "2030", *key, *rest])


def write_book(path, lines, row, series):
    """Two lines to a unit and two units to a policy, under one row of county terms."""
    shared = {
        "crop_year": row.crop_year,
        "state": row.county.state,
        "county": row.county.name,
        "crop": row.crop,
        "plan": "RP",
        "coverage_level": "0.75",
        "acreage_reported_on": row.acreage_reporting_date,
        "type": row.type.name,
        "practice": row.practice.name,
        "share": "1",
        "planted_on": row.final_planting_date,
    }
    surnames = SURNAMES.split()
    rows = (
        {
            "policyholder": f"{surnames[policy % len(surnames)]} Farm {series}{policy}",
            "policy_number": f"{series}-{policy}",
            "unit_number": unit,
            "farm": f"{series}{policy}-{unit}",
            "field": field,
            "acres": f"{20 + policy % 1400 / 10:.1f}",
            "approved_yield": 1500 + policy % 700,
            **shared,
        }
        for policy, unit, field in product(range(lines), ("1", "2"), "AB")
    )
    with path.open("w", newline="") as file:
        first = next(rows)
        writer = csv.DictWriter(file, first)
        writer.writeheader()
        writer.writerows([first, *islice(rows, lines - 1)])
