"""Policies and units, which all staff may read."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema

from policies.book.underwriting import search
from policies.models import Policy, Unit
from policies.office.access import Request

from .paging import Page, Paging, page
from .schemas import Id, answers

router = Router(tags=["Policies and units"])

POLICIES = Policy.objects.select_related("policyholder", "county").prefetch_related("units")
UNITS = Unit.objects.select_related("adjuster").prefetch_related("lines__type", "lines__practice")


class LineOut(Schema):
    id: int
    farm: str
    tract: str
    field: str
    type: str = Field(alias="type.name")
    practice: str = Field(alias="practice.name")
    acres: Decimal
    share: Decimal
    planted_on: date | None
    approved_yield: Decimal | None
    prevented: bool
    unreported: bool
    answers: dict[str, Any]
    shared_land_id: int | None = Field(description="The same on companion policies' lines.")


class UnitName(Schema):
    id: int
    number: str


class UnitOut(UnitName):
    policy_id: int
    structure: str
    landlord: str
    combined_with_id: int | None
    adjuster: str | None = Field(None, alias="adjuster.username")
    season: dict[str, Any]
    lines: list[LineOut]
    updated_at: datetime


class PolicyOut(Schema):
    id: int
    number: str
    policyholder: str = Field(alias="policyholder.name")
    crop: str
    crop_year: int
    state: str = Field(alias="county.state")
    county: str = Field(alias="county.name")
    time_zone: str = Field(alias="county.time_zone")
    plan: str
    catastrophic: bool
    coverage_level: Decimal
    price_percent: Decimal
    elections: dict[str, Any]
    units: list[UnitName]


@router.get("/policies", response=answers(200, Page[PolicyOut]))
def list_policies(request: Request, paging: Query[Paging], q: str = "") -> Any:
    """`q` finds a policy by its number or its holder's name."""
    policies = search(POLICIES, q) if q else POLICIES
    return page(policies, paging, "updated_at")


@router.get("/policies/{policy_id}", response=answers(200, PolicyOut))
def get_policy(request: Request, policy_id: Id) -> Any:
    return get_object_or_404(POLICIES, pk=policy_id)


@router.get("/units", response=answers(200, Page[UnitOut]))
def list_units(request: Request, paging: Query[Paging], policy_id: Id | None = None) -> Any:
    units = UNITS.filter(policy=policy_id) if policy_id else UNITS
    return page(units, paging, "updated_at")


@router.get("/units/{unit_id}", response=answers(200, UnitOut))
def get_unit(request: Request, unit_id: Id) -> Any:
    return get_object_or_404(UNITS, pk=unit_id)
