"""From the unit's loss to its indemnity: the share, and the reductions that follow it."""

from decimal import Decimal

from ..wording import dollars, figure, percent
from .allocation import count_allocated
from .case import DOUBLE_CROPPED, LaterHarvest, SecondCrop
from .double_cropping import Limit
from .numbers import CENT, NO_DOLLARS, ONE, apportion, cents, rounded, total
from .production import produced_by_type, production_to_count
from .rules import AnyAcreage, AnyRules, Loss
from .worksheet import Part

SECOND_CROP_PART = Decimal("0.35")
# The findings of a second crop that leave the first one's indemnity whole, with their clauses.
PAID_IN_FULL = {
    SecondCrop.NONE: "BP 15(e)(1)",
    SecondCrop.NO_LOSS: "BP 15(e)(2)(iii)",
    SecondCrop.NOT_INSURED: "BP 15(e)(1)",
    **dict.fromkeys(DOUBLE_CROPPED, "BP 15(h)"),
}

LOSS_BY_FIELD = (
    "Where a loss must be divided among fields, each bears its guarantee less its own "
    "production; production that names no field is divided by guarantee."
)
WHOLE_UNIT_UNPAID = "A harvest with no records, after an appraisal, stops the whole unit's payment."
REDUCED_LIABILITY = "A reduction of liability comes off the indemnity dollar for dollar."


def is_reduced_by_second_crop(acreage: AnyAcreage) -> bool:
    second = acreage.line.second_crop
    if acreage.line.prevented:
        return second not in (None, SecondCrop.NONE, *DOUBLE_CROPPED)
    return second in (SecondCrop.PENDING, SecondCrop.LOSS)


def pay_indemnity(
    rules: AnyRules, acreages: list[AnyAcreage], replant_payments: dict[str, Decimal]
) -> None:
    lots = production_to_count(rules, acreages)
    acres = total(acreage.acres for acreage in acreages)
    if acres:
        rules.sheet.yield_per_acre = rounded(total(each.count for each in lots) / acres, CENT)
    for name in dict.fromkeys(each.type for each in lots):
        rules.sheet.counted[name] = total(each.count for each in lots if each.type == name)
    rules.sheet.produced = produced_by_type(acreages, lots)
    loss = rules.loss(acreages, lots)
    rules.sheet.short = {
        each.id
        for each in acreages
        if not loss.pooled_values.get(each.type)
        and loss.own_values[each.id] < loss.guarantees[each.id]
    }
    count_allocated(rules, acreages, loss)
    indemnity = _apply_share(rules, acreages, loss)
    for acreage in acreages:
        clause = rules.liability_reduction(acreage)
        if clause and acreage.id in replant_payments:
            indemnity = _reduce_liability(rules, acreage, clause, indemnity, replant_payments)
    indemnity = _hold_for_second_crop(rules, acreages, loss, indemnity)
    for acreage in acreages:
        if acreage.line.later_harvest is LaterHarvest.NO_RECORDS:
            rules.sheet.rely_on(WHOLE_UNIT_UNPAID)
            text = "harvested after its appraisal with no acceptable records, so nothing is paid"
            indemnity = rules.line_step(
                acreage, Part.SETTLEMENT, "BP 15(b)(1)", text, "", NO_DOLLARS
            )
            rules.sheet.withheld = NO_DOLLARS
    rules.sheet.indemnity = indemnity


def _apply_share(rules: AnyRules, acreages: list[AnyAcreage], loss: Loss) -> Decimal:
    sheet = rules.sheet
    clause = rules.clauses.share
    shares = {acreage.share for acreage in acreages} or {rules.case.share}
    if len(shares) == 1:
        (share,) = shares
        sheet.liability = cents(sheet.guarantee * share)
        amount = cents(loss.amount * share)
        arithmetic = f"{dollars(loss.amount)} × {percent(share)}"
    else:
        losses = _loss_by_field(rules, acreages, loss)
        sheet.liability = total(
            cents(loss.guarantees[field.id] * field.share) for field in acreages
        )
        parts = [
            rules.line_step(
                field,
                Part.SETTLEMENT,
                clause,
                "its loss × its own share",
                f"{dollars(losses[field.id])} × {percent(field.share)}",
                cents(losses[field.id] * field.share),
            )
            for field in acreages
        ]
        amount = total(parts)
        arithmetic = " + ".join(map(dollars, parts))
    if amount <= 0:
        sheet.surplus = -amount
        text = "No indemnity is due: production to count is worth no less than the guarantee"
        return sheet.step(Part.SETTLEMENT, clause, text, "", NO_DOLLARS)
    return sheet.step(
        Part.SETTLEMENT, clause, "Indemnity: the loss × the share", arithmetic, amount
    )


def _loss_by_field(rules: AnyRules, acreages: list[AnyAcreage], loss: Loss) -> dict[str, Decimal]:
    rules.sheet.rely_on(LOSS_BY_FIELD)
    values = dict(loss.own_values)
    for type_name, pooled in loss.pooled_values.items():
        weights = {
            field.id: loss.guarantees[field.id]
            for field in acreages
            if field.type == type_name and not field.floor
        }
        if pooled and weights:
            for line, part in apportion(pooled, weights, CENT).items():
                values[line] += part
    return {
        field.id: rules.line_step(
            field,
            Part.SETTLEMENT,
            rules.clauses.share,
            "value of its guarantee less the value of its production",
            f"{dollars(loss.guarantees[field.id])} − {dollars(values[field.id])}",
            loss.guarantees[field.id] - values[field.id],
        )
        for field in acreages
    }


def _reduce_liability(
    rules: AnyRules,
    acreage: AnyAcreage,
    clause: str,
    indemnity: Decimal,
    payments: dict[str, Decimal],
) -> Decimal:
    payment = payments[acreage.id]
    rules.sheet.rely_on(REDUCED_LIABILITY)
    rules.sheet.liability = max(rules.sheet.liability - payment, NO_DOLLARS)
    return rules.line_step(
        acreage,
        Part.SETTLEMENT,
        clause,
        "replanted by an uninsurable practice, so its replanting payment comes off the liability",
        f"greater of {dollars(indemnity)} − {dollars(payment)} and $0.00",
        max(indemnity - payment, NO_DOLLARS),
    )


def _hold_for_second_crop(
    rules: AnyRules, acreages: list[AnyAcreage], loss: Loss, indemnity: Decimal
) -> Decimal:
    """The indemnity, less 65% of the part that falls on acreage with an insured second crop."""
    sheet = rules.sheet
    beyond = {}
    if indemnity:
        limit = Limit(rules, Part.SETTLEMENT)
        beyond = {acreage.id: limit.acres_beyond(acreage) for acreage in acreages}
    reduced = []
    for acreage in acreages:
        second = acreage.line.second_crop
        if second in PAID_IN_FULL and not beyond.get(acreage.id):
            text = f"{acreage.name} is paid in full. Second crop: {second.label.lower()}."
            sheet.note(PAID_IN_FULL[second], text)
        elif second:
            reduced.append(acreage)
    if not reduced or not indemnity:
        return indemnity

    losses = _loss_by_field(rules, acreages, loss)
    shortfalls = {
        each.id: cents(max(losses[each.id], NO_DOLLARS) * each.share) for each in acreages
    }
    whole = total(shortfalls.values())
    if not whole:
        return indemnity
    held = []
    for acreage in reduced:
        own = shortfalls[acreage.id]
        exact = indemnity * own / whole
        arithmetic = f"{dollars(indemnity)} × {dollars(own)} ÷ {dollars(whole)}"
        if acres := beyond[acreage.id]:
            exact = exact * acres / acreage.payable_acres
            arithmetic += f" × {figure(acres)} ÷ {figure(acreage.payable_acres)}"
        pending = acreage.line.second_crop not in (SecondCrop.LOSS, SecondCrop.DOUBLE_CROPPED_LOSS)
        if pending:
            text = (
                "held back from its part of the indemnity until the second crop proves to have "
                "no loss"
            )
        else:
            text = "not paid on its part of the indemnity, because the second crop had a loss"
        amount = rules.line_step(
            acreage,
            Part.SETTLEMENT,
            "BP 15(e)(2)",
            text,
            f"{arithmetic} × {percent(ONE - SECOND_CROP_PART)}",
            cents(exact * (ONE - SECOND_CROP_PART)),
        )
        held.append(amount)
        if pending:
            sheet.withheld += amount
    return sheet.step(
        Part.SETTLEMENT,
        "BP 15(e)(2)(i)",
        f"Indemnity, with {percent(SECOND_CROP_PART)} paid on acreage that has a second crop",
        " − ".join(map(dollars, [indemnity, *held])),
        max(indemnity - total(held), NO_DOLLARS),
    )
