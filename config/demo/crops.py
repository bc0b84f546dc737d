"""Made-up figures for each crop: its county terms, its yield, and how it is sampled and sold."""

from dataclasses import dataclass, field
from decimal import Decimal


@dataclass(frozen=True)
class Figures:
    terms: dict[str, str]
    usual_acres: int
    # What an acre gives in a good year, in the crop's own measure, and its worth in dollars.
    good_yield: Decimal
    good_value: int
    method: str
    good_sample: Decimal
    sample_inputs: dict[str, str]
    buyer: str
    ticket_kind: str = "harvested"
    # What a ticket may say, beside its quantity.
    readings: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # A field's answers to the acreage report's further questions.
    answers: dict[str, str] = field(default_factory=dict)
    # The usual answer to each question that a plain claim asks.
    replies: dict[str, str] = field(default_factory=dict)
    plan: str = ""


FIGURES = {
    "cabbage": Figures(
        terms={"price": "12.50", "replant_cwt": "30", "premium_rate": "0.07"},
        usual_acres=24,
        good_yield=Decimal(420),
        good_value=5250,
        method="heads",
        good_sample=Decimal(120),
        sample_inputs={"head_weight": "3.5"},
        buyer="Example Produce Packing (demo)",
    ),
    "sweet_corn": Figures(
        terms={
            "reference_amount": "2600",
            "minimum_value": "4.10",
            "allowable_cost": "3.60",
            "replant_amount": "140",
            "container_ears": "48",
        },
        usual_acres=40,
        good_yield=Decimal(400),
        good_value=2600,
        method="ears",
        good_sample=Decimal(192),
        sample_inputs={"ears": "48"},
        buyer="Example Glades Packing (demo)",
        ticket_kind="sold",
        readings={"gross_price": ("9.35", "9.90", "10.10", "10.65")},
        replies={"stage": "final"},
    ),
    "canola": Figures(
        terms={"price": "0.22", "prevented_percent": "0.55"},
        usual_acres=150,
        good_yield=Decimal(1800),
        good_value=396,
        method="seed",
        good_sample=Decimal(19),
        sample_inputs={"area": "1"},
        buyer="Example Farmers Elevator (demo)",
        readings={"moisture": ("7.9", "8.4", "9.2")},
        plan="YP",
    ),
    "els_cotton": Figures(
        terms={
            "price": "1.80",
            "els_loan_rate": "0.95",
            "upland_loan_rate": "0.52",
            "prevented_percent": "0.50",
        },
        usual_acres=70,
        good_yield=Decimal(1450),
        good_value=2610,
        method="bolls",
        good_sample=Decimal(36),
        sample_inputs={"row_inches": "40", "boll_weight": "4", "turnout": "35"},
        buyer="Example Gin (demo)",
        readings={"price_a": ("0.93", "0.88", "0.62")},
    ),
    "forage": Figures(
        terms={"price": "185", "adequate_stand": "40"},
        usual_acres=60,
        good_yield=Decimal("4.4"),
        good_value=814,
        method="clipping",
        good_sample=Decimal(4),
        sample_inputs={"area": "1"},
        buyer="Example Dairy (demo)",
        answers={"stand": "55"},
    ),
}
