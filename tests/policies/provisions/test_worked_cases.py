"""The case files beside this one. Those named published-* are the policies' own examples."""

from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest

from policies.provisions import deadlines, read_case, settle

CASES = Path(__file__).parent / "cases"


def each_file(folder):
    files = sorted((CASES / folder).glob("*.json"))
    assert files
    return pytest.mark.parametrize("file", files, ids=lambda file: file.stem)


@each_file("settle")
def test_settlement(file):
    case = read_case(file.read_bytes())
    result = settle(case).as_json()
    expected = {key: Decimal(value) for key, value in case["expected"].items()}
    assert {key: Decimal(result[key]) for key in expected} == expected


@each_file("deadlines")
def test_deadlines(file):
    def times(rows):
        return {
            row["duty"]: [datetime.fromisoformat(row[key]) for key in ("due", "latest")]
            for row in rows
        }

    case = read_case(file.read_bytes())
    result = deadlines(case).as_json()
    assert result["edition"] == case["expected"]["edition"]
    assert times(result["deadlines"]) == times(case["expected"]["deadlines"])
