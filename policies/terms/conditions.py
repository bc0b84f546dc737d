"""A county's own conditions, as they are kept among its values."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError

from policies.formats.facts import Fact, as_json, checked, fact_of, facts_of
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.conditions import Condition, Effect
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.facts import Source
from policies.provisions.basic.insurability import declared_values

KEY = "conditions"
# The terms of a type that a line of a case can have of its own.
OF_A_LINE = ("final_planting_date", "premium_factor")
# These move deadlines or prices for a whole unit, and so cannot differ by field.
OF_THE_COUNTY = ("harvest_price_released", "last_sales_closing_date", "dormant_grazing_allowed")


def settable(crop: Crop) -> dict[str, Fact]:
    """The terms that a condition can change for one field."""
    own = {name: fact_of(crop.terms, name) for name in OF_A_LINE if name in crop.terms.model_fields}
    special = facts_of(crop.insurability.special_provisions, Source.TERMS)
    return own | {name: fact for name, fact in special.items() if name not in OF_THE_COUNTY}


def read_terms(crop: Crop, detail: str) -> dict[str, Any]:
    """From “name = value | name = value”. Raises ValueError with words for a person."""
    facts = settable(crop)
    terms = {}
    for pair in detail.split("|"):
        name, _, text = pair.partition("=")
        name = name.strip()
        text = text.strip()
        if name not in facts:
            raise ValueError(f"“{name}” is none of these terms: {', '.join(facts)}.")
        if not text:
            raise ValueError(f"“{name}” needs a value.")
        terms[name] = as_json(facts[name].read(text))
    return terms


def write_terms(crop: Crop, terms: Mapping[str, Any]) -> str:
    facts = settable(crop)
    return " | ".join(f"{name} = {facts[name].written(value)}" for name, value in terms.items())


def detail_in_words(crop: Crop, condition: Condition) -> list[str]:
    """The causes that a condition rules out, or the terms that it sets."""
    if condition.effect is Effect.CAUSE_UNINSURED:
        return [CAUSES[code].name for code in condition.codes]
    if condition.effect is Effect.OTHER_TERMS:
        facts = settable(crop)
        return [
            f"{crop.worded(facts[name].label)}: {facts[name].shown(value)}"
            for name, value in read_terms(crop, condition.detail).items()
        ]
    return []


def _setting_terms(values: Mapping[str, Any]) -> list[dict[str, str]]:
    """The conditions whose effect is to set other terms."""
    return [each for each in values.get(KEY, ()) if each["effect"] == Effect.OTHER_TERMS]


def other_terms(
    crop: Crop, values: Mapping[str, Any], answers: Mapping[str, Any]
) -> dict[str, Any]:
    """The terms that a line has of its own, by its answers to the county's conditions."""
    given = {each["name"]: each["answer"] for each in answers.get(KEY, ())}
    if not given:
        return {}
    terms: dict[str, Any] = {}
    for condition in _setting_terms(values):
        if given.get(condition["name"]) == condition["applies_if"]:
            terms |= read_terms(crop, condition["detail"])
    return terms


def merged(wider: Mapping[str, Any], narrower: Mapping[str, Any]) -> dict[str, Any]:
    """A county's conditions add to its state's, and replace only those of the same name."""
    by_name = {each["name"]: each for each in (*wider.get(KEY, ()), *narrower.get(KEY, ()))}
    if by_name:
        return {KEY: list(by_name.values())}
    return {}


def _check_year(terms: Mapping[str, Any], crop_year: int) -> None:
    final = terms.get("final_planting_date")
    if final and not crop_year - 1 <= date.fromisoformat(final).year <= crop_year:
        raise ValueError(f"{final} is no planting date of crop year {crop_year}.")


def check(crop: Crop, crop_year: int, values: Mapping[str, Any]) -> None:
    for condition in _setting_terms(values):
        try:
            terms = read_terms(crop, condition["detail"])
            _check_year(terms, crop_year)
            for model in (crop.terms, crop.insurability.special_provisions):
                checked(model, declared_values(model, terms))
        except ValueError as error:
            raise ValidationError({KEY: f"{condition['name']}: {error}"}) from None
        except ValidationError as error:
            causes = " ".join(error.messages)
            raise ValidationError({KEY: f"{condition['name']}: {causes}"}) from None


def move_on_a_year(crop: Crop, values: Mapping[str, Any]) -> None:
    for condition in _setting_terms(values):
        terms = read_terms(crop, condition["detail"])
        for name, fact in settable(crop).items():
            if name in terms and fact.type is date:
                terms[name] = str(date.fromisoformat(terms[name]) + relativedelta(years=1))
        condition["detail"] = write_terms(crop, terms)


def with_condition(
    values: Mapping[str, Any], name: str, condition: dict[str, str] | None
) -> list[dict[str, str]] | None:
    """A row's conditions with one added, replaced or taken away."""
    by_name = {each["name"]: each for each in values.get(KEY, ())} | {name: condition}
    return [each for each in by_name.values() if each] or None
