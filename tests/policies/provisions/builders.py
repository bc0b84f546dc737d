"""One plain unit of each crop, with round figures, for tests to vary.

| crop       | acres | guarantee per acre | price | guarantee |
| cabbage    |    50 | 300 cwt            | 10.00 |  $150,000 |
| sweet_corn |    50 | $1,500             |       |   $75,000 |
| canola     |   100 | 1,500 lb           |  0.20 |   $30,000 |
| forage     |   100 | 3 tons             |   100 |   $30,000 |
| els_cotton |   100 | 750 lb             |  1.20 |   $90,000 |
"""

from decimal import Decimal

import pytest

from policies.provisions import CaseError, settle

TERMS = {
    "cabbage": {"price": "10", "final_planting_date": "2026-05-31", "replant_cwt": "30"},
    "sweet_corn": {
        "reference_amount": "2000",
        "minimum_value": "4",
        "allowable_cost": "3",
        "replant_amount": "120",
        "final_planting_date": "2026-05-31",
    },
    "canola": {"price": "0.20", "final_planting_date": "2026-05-31"},
    "forage": {"price": "100"},
    "els_cotton": {
        "price": "1.20",
        "final_planting_date": "2026-05-31",
        "els_loan_rate": "0.80",
        "upland_loan_rate": "0.52",
    },
}
FIELDS = {
    "cabbage": {"acres": "50", "approved_yield": "400"},
    "sweet_corn": {"acres": "50"},
    "canola": {"acres": "100", "approved_yield": "2000"},
    "forage": {"acres": "100", "approved_yield": "4"},
    "els_cotton": {"acres": "100", "approved_yield": "1000"},
}


def unit(crop, *lots, terms=(), line=(), others=(), other_types=(), **keys):
    """Field A of type "main". Each of `others` is a further field: B, C and so on."""
    lines = [
        {"id": "ABCDEF"[place], "type": "main", **FIELDS[crop], **dict(changes)}
        for place, changes in enumerate([line, *others])
    ]
    types = {"main": terms, **dict(other_types)}
    return {
        "crop": crop,
        "crop_year": 2026,
        **({"plan": "YP"} if crop == "canola" else {}),
        "coverage_level": "0.75",
        "share": "1",
        "types": {name: {**TERMS[crop], **dict(changes)} for name, changes in types.items()},
        "lines": lines,
        "production": list(lots),
        **keys,
    }


def settled(crop, *lots, **changes):
    return settle(unit(crop, *lots, **changes))


def lot(quantity, kind="harvested", line="A", **keys):
    return {"line": line, "kind": kind, "quantity": quantity, **keys}


def cited(sheet):
    return {each.clause for each in [*sheet.steps, *sheet.notes]}


def values_of(sheet, clause):
    return [step.value for step in sheet.steps if step.clause == clause]


def faulty_fields(case, work_out=settle):
    with pytest.raises(CaseError) as caught:
        work_out(case)
    return [problem.field for problem in caught.value.problems]


def decimals(**values):
    return {name: Decimal(value) for name, value in values.items()}
