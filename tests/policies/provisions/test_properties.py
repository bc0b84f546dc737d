"""What must hold of every settlement. The examples are the same on every run."""

from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from policies.provisions import CROPS, settle
from policies.provisions.basic.numbers import TENTH, apportion

from .arithmetic import evaluate
from .strategies import FLOORS, cases, number

CENT = Decimal("0.01")
TOTALS = ("guarantee", "production_value", "indemnity", "replant_payment", "prevented_payment")

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
each_crop = pytest.mark.parametrize("crop", CROPS)


@each_crop
@seeded
@given(data=st.data())
def test_a_payment_is_never_negative_or_above_liability(crop, data):
    sheet = settle(data.draw(cases(crop)))
    assert 0 <= sheet.indemnity <= sheet.liability
    assert min(sheet.replant_payment, sheet.prevented_payment, sheet.withheld) >= 0
    assert 0 <= sheet.net_payment <= sheet.amount_due


@each_crop
@seeded
@given(data=st.data())
def test_more_production_never_raises_the_indemnity(crop, data):
    case = data.draw(cases(crop))
    line = data.draw(st.sampled_from([e["id"] for e in case["lines"] if "prevented" not in e]))
    # Not a sale: a cheap one can lower sweet corn's rounded average for every container.
    kind = data.draw(st.sampled_from(["harvested", "appraised", "uninsured"]))
    more = {"line": line, "kind": kind, "quantity": data.draw(number(1, 5000, 0))}
    after = settle({**case, "production": [*case["production"], more]})
    assert after.indemnity <= settle(case).indemnity


@each_crop
@seeded
@given(data=st.data())
def test_the_order_of_lines_and_lots_does_not_matter(crop, data):
    case = data.draw(cases(crop))
    shuffled = {key: data.draw(st.permutations(case[key])) for key in ("lines", "production")}
    one = settle(case)
    other = settle(case | shuffled)
    assert [getattr(one, name) for name in TOTALS] == [getattr(other, name) for name in TOTALS]


@each_crop
@seeded
@given(data=st.data())
def test_a_unit_wholly_under_floors_pays_nothing(crop, data):
    case = data.draw(cases(crop))
    lines = [{**line, "floor": data.draw(st.sampled_from(FLOORS))} for line in case["lines"]]
    lots = [lot for lot in case["production"] if "line" in lot]
    assert settle({**case, "lines": lines, "production": lots}).indemnity == 0


@each_crop
@seeded
@given(data=st.data())
def test_each_steps_printed_arithmetic_gives_its_value(crop, data):
    for step in settle(data.draw(cases(crop))).steps:
        assert step.clause
        if step.arithmetic:
            rounding = ROUND_CEILING if "rounded up" in step.text else ROUND_HALF_UP
            assert evaluate(step.arithmetic).quantize(step.value, rounding) == step.value, step


@each_crop
@seeded
@given(data=st.data())
def test_the_steps_end_in_the_result(crop, data):
    sheet = settle(data.draw(cases(crop)))
    last = {step.part: step.value for step in sheet.steps}
    assert last["settlement"] == sheet.indemnity
    assert not sheet.replant_payment or last["replant"] == sheet.replant_payment
    assert not sheet.prevented_payment or last["prevented"] == sheet.prevented_payment
    payments = sheet.indemnity + sheet.replant_payment + sheet.prevented_payment
    assert last.get("payable", payments) == sheet.net_payment == payments - sheet.premium_offset


@each_crop
@seeded
@given(data=st.data())
def test_the_indemnity_is_the_difference_of_the_totals_times_the_share(crop, data):
    case = data.draw(cases(crop))
    for line in case["lines"]:
        for key in ("share", "second_crop", "replant"):
            line.pop(key, None)
    sheet = settle(case)
    loss = max(sheet.guarantee - sheet.production_value, 0) * case["share"]
    # ELS cotton subtracts pounds first, which can move each of its two types by a cent.
    slack = 2 * CENT if crop == "els_cotton" else 0
    assert abs(sheet.indemnity - loss.quantize(CENT, ROUND_HALF_UP)) <= slack


@seeded
@given(number(0, 100_000, 1), st.lists(number("0.01", 90_000, 2), min_size=1, max_size=6))
def test_apportioned_parts_add_up_and_are_fair(whole, weights):
    parts = apportion(whole, {str(n): weight for n, weight in enumerate(weights)}, TENTH)
    assert sum(parts.values()) == whole
    for part, weight in zip(parts.values(), weights, strict=True):
        assert abs(part - whole * weight / sum(weights)) < TENTH
