"""The two calculations on a case file. The body is read as a file is, so no number is a float."""

from typing import Any

from django.http import HttpRequest
from ninja import Router

from policies import provisions

from .schemas import answers

router = Router(tags=["Calculations"])


def _takes(example: dict[str, Any]) -> dict[str, Any]:
    schema = {"type": "object", "required": ["crop", "crop_year"], "example": example}
    return {"requestBody": {"required": True, "content": {"application/json": {"schema": schema}}}}


SETTLEMENT = {
    "crop": "forage",
    "crop_year": 2026,
    "coverage_level": "0.75",
    "share": "1",
    "types": {"alfalfa": {"price": "150"}},
    "lines": [{"id": "A", "type": "alfalfa", "acres": "40", "approved_yield": "4"}],
    "production": [{"line": "A", "kind": "harvested", "quantity": "70"}],
}
DEADLINES = {
    "crop": "forage",
    "crop_year": 2026,
    "time_zone": "America/Chicago",
    "events": {"damage_discovered": "2026-06-02T09:30"},
}


@router.post("/settle", response=answers(200, dict[str, Any]), openapi_extra=_takes(SETTLEMENT))
def settle(request: HttpRequest) -> Any:
    return provisions.settle(provisions.read_case(request.body)).as_json()


@router.post(
    "/deadlines/calculate", response=answers(200, dict[str, Any]), openapi_extra=_takes(DEADLINES)
)
def calculate_deadlines(request: HttpRequest) -> Any:
    return provisions.deadlines(provisions.read_case(request.body)).as_json()
