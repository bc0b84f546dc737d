"""The built-in tables against RMA's real county rows for 2011, which are not in the repository."""

import csv
from collections import Counter
from pathlib import Path

import pytest

from policies.provisions import CROPS
from policies.provisions.basic.dates import Period, Setting

RMA = Path(__file__).resolve().parents[4] / "shared" / "rma"
AREA_PLAN = "04"
COLUMNS = {
    "contract_change_date": "Contract Change Date",
    "cancellation_date": "Cancellation Date",
    "termination_date": "Termination Date",
    "end_of_insurance_date": "End Of Insurance Date",
}

# Crop, state, date, the policy's value and RMA's, with the number of rows. RMA's row wins.
EXPLAINED = {
    # Fall cabbage stays in the field over winter. The 2023 edition took up March 1.
    ("cabbage", "OR", "end_of_insurance_date", "20111231", "20120301"): 18,
    # The 2011 edition moved Alabama to September 30. RMA kept the old August 31, which other fall
    # counties have, for this one cancellation; its termination date is already September 30.
    ("canola", "AL", "cancellation_date", "20100930", "20100831"): 36,
    # Six South Texas counties have a county date a month before the policy's.
    ("els_cotton", "TX", "cancellation_date", "20110228", "20110131"): 18,
    ("els_cotton", "TX", "termination_date", "20120228", "20120131"): 18,
    # The 2001 edition does not name Arizona, and RMA gives it lowland California's dates. The 2023
    # edition took up October 31.
    ("forage", "AZ", "cancellation_date", "20100930", "20101031"): 18,
    ("forage", "AZ", "termination_date", "20110930", "20111031"): 18,
    ("forage", "AZ", "end_of_insurance_date", "20111015", "20111130"): 18,
}


def rows(record):
    for path in sorted(RMA.glob(f"2011_{record}_*.txt")):
        with path.open(encoding="cp1252", newline="") as file:
            yield from csv.DictReader(file, delimiter="|")


def names(record, column, *codes):
    """A function from a row to the name that a code table gives it."""
    table = {tuple(row[code] for code in codes): row[column] for row in rows(record)}
    return lambda row: table[tuple(row[code] for code in codes)]


def county_rows():
    """Each row with its crop and its setting."""
    crops = {crop.rma_code: crop for crop in CROPS.values()}
    parts = [
        names("A00520", "State Abbreviation", "State Code"),
        names("A00440", "County Name", "State Code", "County Code"),
        names("A00540", "Type Name", "Commodity Code", "Type Code"),
        names("A00510", "Practice Name", "Commodity Code", "Practice Code"),
    ]
    found = [
        (row, crops[row["Commodity Code"]], [name(row) for name in parts])
        for row in rows("A00200")
        if row["Insurance Plan Code"] != AREA_PLAN
    ]
    fall = {(c.key, *p[:2]) for _, c, p in found if Setting(2011, *p).period is Period.FALL}
    return [(row, c, Setting(2011, *p, (c.key, *p[:2]) in fall)) for row, c, p in found]


@pytest.mark.skipif(not RMA.is_dir(), reason="RMA's 2011 files are not in ../shared/rma")
def test_every_difference_from_rmas_rows_is_explained():
    compared = county_rows()
    differences = Counter()
    for row, crop, setting in compared:
        # ELS cotton's first edition held is that of 2012, whose changes do not touch its dates.
        dates = crop.provision_dates(setting, crop.editions[0].year)
        for name, column in COLUMNS.items():
            if (crop.key, name) == ("sweet_corn", "end_of_insurance_date"):
                continue  # It runs from planting, so the policy has no table to compare.
            ours = f"{dates[name].date:%Y%m%d}" if name in dates else ""
            if ours != row[column]:
                differences[crop.key, setting.state, name, ours, row[column]] += 1
    assert len(compared) == 16_878
    assert differences == EXPLAINED
