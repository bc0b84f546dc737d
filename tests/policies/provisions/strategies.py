"""Random settlement cases that are valid, for all five crops."""

from decimal import Decimal
from functools import cache

from hypothesis import strategies as st

EDITIONS = {
    "cabbage": (2011, 2023),
    "sweet_corn": (2008, 2023),
    "canola": (2011, 2025),
    "forage": (2001, 2023),
    "els_cotton": (2012, 2017),
}
FLOORS = [
    "abandoned",
    "other_use_without_consent",
    "uninsured_cause",
    "no_records",
    "duty_breached",
]
TYPES = ("one", "two")


@cache
def number(low, high, places):
    least, most = (int(Decimal(each).scaleb(places)) for each in (low, high))
    return st.integers(least, most).map(lambda whole: Decimal(whole).scaleb(-places))


def keys(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


ACRES = number("0.1", 300, 1)
SHARE = number("0.001", 1, 3)
FINAL = {"final_planting_date": st.just("2026-05-31")}
PLANTING = {
    "planted": st.sampled_from(["2026-05-31", "2026-06-01", "2026-06-13", "2026-07-15"]),
    "planting_was_prevented": st.booleans(),
}
COST = {"cost_per_acre": number(0, 400, 2)}
PREVENTED_PERCENT = {"prevented_percent": number("0.4", "0.7", 2)}

TERMS = {
    "cabbage": keys(
        {"price": number(1, 20, 2), "replant_cwt": number(5, 30, 0), **FINAL},
        contract_filled=st.booleans(),
        processing=st.booleans(),
    ),
    "sweet_corn": keys(
        {
            "reference_amount": number(500, 3000, 0),
            "minimum_value": number(1, 6, 2),
            "replant_amount": number(50, 150, 0),
            **FINAL,
        },
        allowable_cost=number(0, 4, 2),
        option_amount=number(0, 2, 2),
        premium_rate=number(0, "0.3", 3),
    ),
    "canola": keys(
        {"price": number("0.1", "0.4", 4), **FINAL, **PREVENTED_PERCENT},
        harvest_price=number("0.05", "0.9", 4),
        rapeseed=st.booleans(),
        premium_rate=number(0, "0.3", 3),
    ),
    "forage": keys({"price": number(50, 250, 2)}, cat_price=number(20, 140, 2)),
    "els_cotton": keys(
        {
            "price": number("0.7", 2, 3),
            "els_loan_rate": number("0.7", 1, 4),
            "upland_loan_rate": number("0.4", "0.6", 4),
            **FINAL,
            **PREVENTED_PERCENT,
        },
        late_planting_days=st.sampled_from([0, 15]),
    ),
}
# A line's required keys, and its optional ones.
LINES = {
    "cabbage": (
        {"approved_yield": number(100, 700, 0)},
        {
            "replant": keys(
                {"appraised_per_acre": number(0, 400, 1), **COST},
                uninsurable_practice=st.booleans(),
            ),
            **PLANTING,
        },
    ),
    "sweet_corn": (
        {},
        {
            "stage": st.sampled_from(["1", "final"]),
            "replant": keys({"stand_percent": number(0, 100, 0), **COST}),
        },
    ),
    "canola": (
        {"approved_yield": number(500, 3000, 0)},
        {"replant": keys({"appraised_per_acre": number(0, 1500, 0)}), **PLANTING},
    ),
    "forage": ({"approved_yield": number(1, 9, 1)}, {}),
    "els_cotton": (
        {"approved_yield": number(400, 1600, 0)},
        {"skip_row_factor": number(1, "1.5", 2), "part_in_rows": number("0.5", 1, 2), **PLANTING},
    ),
}


def kind(name, most, required=(), **optional):
    quantity = number(0, most, 1 if most < 10_000 else 0)
    return keys({"kind": st.just(name), "quantity": quantity, **dict(required)}, **optional)


LOTS = {
    "cabbage": kind("harvested", 9000)
    | kind("unmarketable", 9000)
    | kind("sold", 9000, {"price_received": number(0, 15, 2)}, damaged=st.booleans()),
    "sweet_corn": kind("appraised", 10_000)
    | kind("direct", 10_000, {"amount_received": number(0, 30_000, 2)})
    | kind("sold", 10_000, {"gross_price": number(0, 14, 2)}, extra_charges=number(0, 1, 2)),
    "canola": kind("uninsured", 10_000)
    | kind(
        "harvested",
        150_000,
        moisture=number(5, 20, 2),
        quality_discounts=st.lists(number(0, "0.6", 3), max_size=3),
    ),
    "forage": kind("appraised", 300) | kind("harvested", 500, moisture=number(5, 80, 1)),
    "els_cotton": kind("appraised", 10_000)
    | kind("harvested", 80_000, price_a=number("0.2", "0.9", 4), upland=st.booleans()),
}


@cache
@st.composite
def elections(draw, crop):
    plan = {"plan": draw(st.sampled_from(["YP", "RP", "RP-HPE"]))} if crop == "canola" else {}
    level = {"coverage_level": draw(number(10, 17, 0)) * Decimal("0.05")}
    if plan.get("plan", "YP") != "YP":
        return plan | level
    if draw(st.integers(0, 3)) == 3:
        return plan | {"catastrophic": True}
    if crop == "sweet_corn":
        return level | {"minimum_value_option": draw(st.booleans())}
    return plan | level | {"price_percent": draw(number("0.6", 1, 2))}


# Built once: building a strategy costs more than drawing from it.
PLACE = {"type": st.sampled_from(TYPES), "acres": ACRES}
PLANTED = {
    crop: keys({**PLACE, **required}, reported_acres=ACRES, **optional)
    for crop, (required, optional) in LINES.items()
}
PREVENTED = {crop: keys({**PLACE, **LINES[crop][0]}) for crop in ("canola", "els_cotton")}
RARE = st.one_of(
    st.just({}),
    keys({"floor": st.sampled_from(FLOORS)}),
    keys({}, share=SHARE, second_crop=st.sampled_from(["pending", "loss", "no_loss"])),
)
SOME_LOTS = {crop: st.lists(lot, max_size=4) for crop, lot in LOTS.items()}
PREMIUM = {"premium_owed": number(0, 9000, 2)}
CONTRACTS = keys({}, acres=ACRES, production=number(0, 50_000, 0))
FURTHER = dict.fromkeys(LINES, keys({}, **PREMIUM))
FURTHER["cabbage"] = keys({}, **PREMIUM, contracts=CONTRACTS)


@cache
@st.composite
def cases(draw, crop):
    names = "ABC"[: draw(st.integers(1, 3))]
    lines = [{"id": name, **draw(PLANTED[crop]), **draw(RARE)} for name in names]
    sources = [{"line": each["id"]} for each in lines]
    sources += [{"type": e["type"]} for e in lines if not {"floor", "planted"} & e.keys()]
    lots = [draw(st.sampled_from(sources)) | each for each in draw(SOME_LOTS[crop])]
    if crop in PREVENTED and draw(st.booleans()):
        lines.append({"id": "P", "prevented": True, **draw(PREVENTED[crop])})
    return {
        "crop": crop,
        "crop_year": 2026,
        "edition": draw(st.sampled_from(EDITIONS[crop])),
        "share": draw(SHARE),
        "types": {name: draw(TERMS[crop]) for name in TYPES},
        "lines": lines,
        "production": lots,
        **draw(elections(crop)),
        **draw(FURTHER[crop]),
    }
