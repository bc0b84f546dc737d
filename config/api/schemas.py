"""What every route's input and output have in common. No number passes through a float."""

import json
from collections.abc import Mapping
from datetime import time
from decimal import Decimal
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from ninja import Field, Schema
from ninja.parser import Parser
from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    ConfigDict,
    WithJsonSchema,
    field_validator,
)

from policies.formats.facts import as_json, checked
from policies.provisions.basic.facts import within_range

LARGEST_ID = 2**62
LARGEST_EXPONENT = 400

Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Time = Annotated[AwareDatetime, AfterValidator(within_range)]
# JSON Schema's own “time” format would demand an offset.
ClockTime = Annotated[time, WithJsonSchema({"type": "string", "pattern": r"^\d\d:\d\d(:[\d.]+)?$"})]
Amount = Annotated[Decimal, Field(ge=0, lt=10**7, decimal_places=2, allow_inf_nan=False)]
Reading = Annotated[Decimal, Field(ge=0, lt=10**6, decimal_places=4, allow_inf_nan=False)]


def _number(text: str) -> Decimal:
    number = Decimal(text)
    # Turning 1e999999999 into a whole number would tie up the process.
    if not number.is_finite() or abs(number.adjusted()) > LARGEST_EXPONENT:
        raise ValueError(f"{text} is out of range")
    return number


def read_json(body: bytes) -> Any:
    return json.loads(body, parse_float=_number, parse_constant=_number)


class DecimalParser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        return read_json(request.body)


def _is_storable(value: Any) -> bool:
    """PostgreSQL takes neither NUL nor half of a surrogate pair."""
    if isinstance(value, dict):
        return all(map(_is_storable, [*value, *value.values()]))
    if isinstance(value, str):
        return not any(each == "\x00" or "\ud800" <= each <= "\udfff" for each in value)
    return True


class In(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    @field_validator("*")
    @classmethod
    def storable(cls, value: Any) -> Any:
        if not _is_storable(value):
            raise ValueError("it holds a character that cannot be stored")
        return value


def nested(
    field: str, model: type[BaseModel], sent: Mapping[str, Any], **rest: Any
) -> dict[str, Any]:
    """A field's object, checked as part of a case, and written as it is stored."""
    try:
        checked(model, {**rest, **sent})
    except ValidationError as error:
        by_key = error.message_dict.items()
        raise ValidationError(
            {f"{field}.{key}".replace("__", ".").rstrip("."): texts for key, texts in by_key}
        ) from None
    return as_json(model(**rest, **sent).model_dump(exclude_defaults=True, exclude=set(rest)))


class Problem(Schema):
    field: str
    message: str


class Problems(Schema):
    errors: list[Problem]


def answers(status: int, schema: Any) -> dict[Any, Any]:
    return {status: schema, frozenset({400, 401, 403, 404, 409, 422, 429}): Problems}
