"""The value of production to count: sections 14(c) and 16."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from ..basic.numbers import CENT, NO_DOLLARS, WHOLE, ZERO, apportion, cents, rounded, total
from ..basic.rules import CAT_PRICE, AnyAcreage, AnyProduction, AnyRules, Loss
from ..basic.worksheet import DOLLARS, SPECIAL_PROVISIONS, Part
from ..wording import dollars, figure, percent

Valued = tuple[AnyProduction, Decimal]

AVERAGE_WITHOUT_DIRECT = "The average net value leaves direct sales out."
FLOOR_NOT_REDUCED = (
    "Under CAT, the 55% applies to a field's own production but not to its floor, so that "
    "uninsured causes pay nothing."
)
WHOLE_DOLLARS = "The 2008 edition rounds the value of production to dollars, as its example does."


def value_production(
    rules: AnyRules,
    acreages: list[AnyAcreage],
    lots: list[AnyProduction],
    floors: dict[str, Decimal],
    loss: Loss,
    outdone: Sequence[list[AnyProduction]] = (),
) -> Decimal:
    """The unit's value of production to count. It also fills in the values of `loss`.

    `floors` has the least that each line with a floor counts for. `outdone` has each line's
    harvests that held a direct sale and gave way to an appraisal.
    """
    sheet = rules.sheet
    average = _average_net_value(rules, lots)
    worth_something = [each for each in lots if each.count or each.lot.amount_received]
    valued = [(each, _lot_value(rules, each, average)) for each in worth_something]
    valued += [_receipts_over_the_appraisal(rules, harvests, valued) for harvests in outdone]
    own: dict[str | None, Decimal] = defaultdict(Decimal)
    pooled: dict[str, Decimal] = defaultdict(Decimal)
    for production, value in valued:
        own[production.line] += value
        if production.line is None:
            pooled[production.type] += value
    part = CAT_PRICE if rules.case.catastrophic else WHOLE
    loss.own_values = {each.id: cents(own[each.id] * part) for each in acreages}
    loss.pooled_values = {name: cents(value * part) for name, value in pooled.items()}

    values = [value for production, value in valued if production.line not in floors]
    text = "Value of production to count"
    if floors:
        text = "Value of production on fields with no floor"
    value = sheet.add_up(Part.PRODUCTION, "14(c)", text, values)
    if rules.edition == 2008 and value != rounded(value, WHOLE):
        sheet.rely_on(WHOLE_DOLLARS)
        whole = cents(rounded(value, WHOLE))
        value = sheet.step(Part.PRODUCTION, "14(b)", f"{text}, in whole dollars", "", whole)
    if rules.case.catastrophic:
        arithmetic = f"{dollars(value)} × {percent(CAT_PRICE)}"
        value = sheet.step(
            Part.PRODUCTION,
            "14(b)(4)(ii)",
            "The part that counts under CAT",
            arithmetic,
            cents(value * CAT_PRICE),
        )
    if not floors:
        return value

    floored = [each for each in acreages if each.id in floors]
    for each in floored:
        loss.own_values[each.id] = _floor_value(rules, each, own[each.id], floors[each.id])
    values = [value, *(loss.own_values[each.id] for each in floored)]
    return sheet.add_up(Part.PRODUCTION, "14(c)", "Value of production to count", values)


def _average_net_value(rules: AnyRules, lots: list[AnyProduction]) -> Decimal:
    sales = [each for each in lots if each.lot.kind == "sold" and each.count]
    if not sales:
        return NO_DOLLARS
    if any(each.lot.kind == "direct" for each in lots):
        rules.sheet.rely_on(AVERAGE_WITHOUT_DIRECT)
    nets = [(each.count, _net_value(rules, each)) for each in sales]
    sold = total(each.count for each in sales)
    terms = " + ".join(f"{figure(count)} × {dollars(net)}" for count, net in nets)
    return rules.sheet.step(
        Part.PRODUCTION,
        "1",
        "Average net value per container sold",
        f"({terms}) ÷ {figure(sold)}",
        cents(total(count * net for count, net in nets) / sold),
    )


def _net_value(rules: AnyRules, sale: AnyProduction) -> Decimal:
    gross = rules.lot_fact(sale, "gross_price")
    terms = sale.terms
    charges = sale.lot.extra_charges
    allowable = terms.allowable_cost or ZERO
    if terms.allowable_is_a_limit:
        actual = rules.lot_fact(sale, "actual_cost")
        most = rules.term(sale.type, "allowable_cost")
        allowable = _limited(rules, sale, "allowable cost", actual, most)
    if charges and terms.extra_charges_limit is not None:
        charges = _limited(rules, sale, "additional charges", charges, terms.extra_charges_limit)
    costs = [allowable, charges]
    return rules.lot_step(
        sale,
        "1",
        "net value per container, gross price less allowable cost and additional charges",
        f"greater of {' − '.join(map(dollars, [gross, *costs]))} and $0.00",
        max(gross - total(costs), ZERO),
        DOLLARS,
    )


def _limited(
    rules: AnyRules, sale: AnyProduction, what: str, actual: Decimal, most: Decimal
) -> Decimal:
    return rules.lot_step(
        sale,
        SPECIAL_PROVISIONS,
        f"{what} per container, up to the county's limit",
        f"lesser of {dollars(actual)} and {dollars(most)}",
        min(actual, most),
        DOLLARS,
    )


def _lot_value(rules: AnyRules, production: AnyProduction, average: Decimal) -> Decimal:
    kind = production.lot.kind
    count = production.count
    worth = production.lot.appraised_value
    option = rules.case.minimum_value_option
    clause = production.clause
    if kind == "sold":
        if option:
            least = production.terms.option_amount or ZERO
            clause = "16(b)(1)"
            words = "option amount"
        else:
            least = _minimum(rules, production)
            words = "minimum value"
        text = f"at the average net value or the {words}, whichever is more"
        arithmetic = (
            f"greater of {figure(count)} × {dollars(average)} and "
            f"{figure(count)} × {dollars(least)}"
        )
        value = count * max(average, least)
    elif kind == "direct":
        received = _receipts(rules, production)
        least = _minimum(rules, production)
        if option:
            clause = "16(c)"
        text = "at the amount received or the minimum value, whichever is more"
        arithmetic = f"greater of {dollars(received)} and {figure(count)} × {dollars(least)}"
        value = max(received, count * least)
    elif worth and worth > _minimum(rules, production):
        text = "at its appraised value, which is over the minimum"
        arithmetic = f"{figure(count)} × {dollars(worth)}"
        value = count * worth
    else:
        least = _minimum(rules, production)
        if option and kind == "harvested":
            clause = "16(b)(2)"
        text = "at the minimum value"
        arithmetic = f"{figure(count)} × {dollars(least)}"
        value = count * least
    return rules.lot_step(production, clause, text, arithmetic, cents(value), DOLLARS, adds_up=True)


def _receipts(rules: AnyRules, production: AnyProduction) -> Decimal:
    received: Decimal = rules.lot_fact(production, "amount_received")
    if production.lot.commingled:
        received = _unit_receipts(rules, production, received)
    spread = production.lot.spread
    if spread and production.line:
        received = apportion(cents(received), spread.acres, CENT)[production.line]
    return received


def _receipts_over_the_appraisal(
    rules: AnyRules, harvests: list[AnyProduction], valued: list[Valued]
) -> Valued:
    """14(c)(4): an appraisal takes the place of a direct sale's containers, not of its receipts."""
    sale = next(each for each in harvests if each.lot.kind == "direct")
    brought = []
    for harvest in harvests:
        if harvest.lot.kind == "direct":
            brought.append(_receipts(rules, harvest))
        else:
            brought.append(harvest.count * _minimum(rules, harvest))
    appraised = total(
        value for each, value in valued if each.line == sale.line and each.lot.kind == "appraised"
    )
    clause = "16(c)" if rules.case.minimum_value_option else "14(c)(4)"
    excess = rules.lot_step(
        sale,
        clause,
        "what the field brought counts where it is more than the value of its appraisal",
        f"greater of {' + '.join(map(dollars, brought))} − {dollars(appraised)} and $0.00",
        cents(max(total(brought) - appraised, ZERO)),
        DOLLARS,
        adds_up=True,
    )
    return sale, excess


def _unit_receipts(rules: AnyRules, production: AnyProduction, received: Decimal) -> Decimal:
    unit = production.lot.commingled.unit
    liabilities = production.lot.commingled.liabilities
    return rules.lot_step(
        production,
        rules.clauses.commingled,
        "this unit's part of the amount received",
        f"{dollars(received)} × {dollars(liabilities[unit])} ÷ "
        f"{dollars(total(liabilities.values()))}",
        apportion(cents(received), liabilities, CENT)[unit],
        DOLLARS,
        adds_up=True,
    )


def _minimum(rules: AnyRules, production: AnyProduction) -> Decimal:
    minimum: Decimal = rules.term(production.type, "minimum_value")
    return minimum


def _floor_value(rules: AnyRules, acreage: AnyAcreage, own: Decimal, floor: Decimal) -> Decimal:
    assert acreage.floor_reason
    shown = dollars(own)
    if rules.case.catastrophic:
        rules.sheet.rely_on(FLOOR_NOT_REDUCED)
        own = cents(own * CAT_PRICE)
        shown = f"{shown} × {percent(CAT_PRICE)}"
    return rules.line_step(
        acreage,
        Part.PRODUCTION,
        acreage.floor_reason.clause,
        f"{acreage.floor_reason.text}, so it counts at no less than its amount of insurance",
        f"greater of {shown} and {dollars(floor)}",
        cents(max(own, floor)),
    )


def containers_at_full_value(terms: Mapping[str, Any]) -> Decimal | None:
    """The containers an acre that are worth the reference amount, at the minimum value."""
    amount = Decimal(terms.get("reference_amount", 0))
    least = Decimal(terms.get("minimum_value", 0))
    if amount and least:
        return rounded(amount / least, WHOLE)
    return None
