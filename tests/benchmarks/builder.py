"""The steps that make a benchmark's book. Its dates count back from today, so any day will do."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from appraisals import events, inspections, production
from appraisals.models import Appraisal, ProductionRecord
from claims import lifecycle, notices, review
from claims.accounts import payments
from claims.models import Claim, Notice
from config.demo import land
from policies.book import acreage, underwriting
from policies.book.records import load_file
from policies.formats.facts import given
from policies.models import (
    AcreageLine,
    CountyTerms,
    CropType,
    FieldEvent,
    Policy,
    Practice,
    Role,
    Unit,
    User,
)
from policies.terms import county_terms
from policies.terms.counties import find_county

DAY = 24
# Units lie on a square grid in their county, and overlap once it is full.
UNITS_ACROSS = 12


def field(row, acres, approved):
    return {"row": row, "acres": Decimal(acres), "approved_yield": Decimal(approved)}


class Builder:
    def __init__(self, password: str) -> None:
        self.password = make_password(password)
        self.now = timezone.now()
        # The season began 100 days ago, whatever today's date is.
        self.crop_year = self.ago(100).year
        self.count = 0

    def ago(self, days: int) -> date:
        # Before midnight in the farthest west, so that no county sees it as a day to come.
        return (self.now - timedelta(days=days, hours=9)).date()

    def user(self, username: str, role: Role, **fields: Any) -> User:
        return User.objects.create(
            username=username,
            name=f"Demo {username.replace('2', ' Two').title()}",
            email=f"{username}@example.com",
            password=self.password,
            role=role,
            **fields,
        )

    def terms(
        self, county: str, crop: str, type_code: str, practice_code: str, **values: Any
    ) -> CountyTerms:
        row = CountyTerms(
            crop_year=self.crop_year,
            county=find_county(county),
            crop=crop,
            type=CropType.objects.get(crop=crop, code=type_code),
            practice=Practice.objects.get(crop=crop, code=practice_code),
        )
        days_ago = {
            "sales_closing_date": 170,
            "attachment_date": 150,
            "earliest_planting_date": 125,
            "final_planting_date": 90,
            "acreage_reporting_date": 62,
            "end_of_insurance_date": -35,
        }
        dates = {
            name: self.ago(days)
            for name, days in days_ago.items()
            if name in row.provisions.date_names
        }
        county_terms.restate(row, given({**dates, **values}))
        county_terms.save_terms([row])
        return row

    def unit(
        self, policy: Policy, adjuster: User | None, *lines: dict[str, Any], **season: date
    ) -> Unit:
        number = f"{policy.units.count() + 1:04}-0000"
        unit = underwriting.save_unit(
            Unit(policy=policy, number=number, adjuster=adjuster, acreage_reported_on=self.ago(65))
        )
        for place, fields in enumerate(lines, start=1):
            row = fields["row"]
            fields = {k: v for k, v in fields.items() if k != "row"}
            fields.setdefault("planted_on", None if fields.get("prevented") else self.ago(96))
            line = AcreageLine(
                unit=unit,
                field=str(place),
                farm=str(4100 + unit.pk),
                type=row.type,
                practice=row.practice,
                **fields,
            )
            acreage.check_line(line)
            line.save()
        land.outline_fields(unit, place=unit.pk, units_across=UNITS_ACROSS)
        acreage.set_season(unit, given(season), reason="The season's dates were entered")
        return unit

    def notice(
        self,
        unit: Unit,
        by: User,
        cause: str,
        hours_ago: int,
        **fields: Any,
    ) -> Notice:
        """Of damage found some hours ago. It was reported five hours later."""
        found: datetime = (self.now - timedelta(hours=hours_ago)).astimezone(
            unit.policy.county.zone
        )
        found = found.replace(minute=0, second=0, microsecond=0)
        notice = Notice(
            **{
                "kind": "damage",
                "method": Notice.Method.WRITING,
                "given_by": unit.policy.policyholder.name,
                "discovered_on": found.date(),
                "discovered_time": found.time(),
                "received_at": found + timedelta(hours=5),
                "causes": {cause: 100},
                **fields,
            }
        )
        if hours_ago > 3 * 24:
            notice.contacted_at = notice.received_at + timedelta(hours=3)
        return notices.file_notice(notice, units=[unit], stated={}, by=by)[0]

    def line(self, unit: Unit, field: str) -> AcreageLine:
        return next(
            each for each in load_file(unit.policy_id).lines[unit.pk] if each.field == field
        )

    def appraise(
        self,
        unit: Unit,
        field: str,
        days_ago: int,
        method: str,
        samples: str,
        kind: str = "final",
        **inputs: Any,
    ) -> None:
        appraisal = Appraisal(
            line=self.line(unit, field),
            kind="appraised",
            method=method,
            samples=samples.split(),
            inputs=inputs,
        )
        appraisal.pins = land.sample_pins(appraisal.line, len(appraisal.samples))
        appraisal.facts = inputs.pop("facts", {})
        assert unit.adjuster
        inspections.record_appraisal(
            load_file(unit.policy_id),
            appraisal,
            kind=kind,
            inspected_on=self.ago(days_ago),
            by=unit.adjuster,
        )

    def harvest(
        self, unit: Unit, field: str, quantity: int, kind: str = "harvested", **facts: Any
    ) -> None:
        self.count += 1
        record = ProductionRecord(
            unit=unit,
            line=self.line(unit, field),
            kind=kind,
            quantity=Decimal(quantity),
            reference=f"T-{7000 + self.count}",
            buyer="Example Packing and Grain (demo)",
            dated=self.ago(9),
            facts=facts,
        )
        assert unit.adjuster
        production.record_production(load_file(unit.policy_id), record, by=unit.adjuster)

    def happened(self, unit, field, kind, days_ago):
        event = FieldEvent(unit=unit, line=self.line(unit, field), kind=kind, on=self.ago(days_ago))
        events.record_event(event, by=unit.adjuster)

    def submit(self, unit: Unit, kind: str = "indemnity", days_ago: int = 4) -> Claim:
        claim = unit.claims.get(kind=kind)
        assert unit.adjuster
        lifecycle.submit(claim, signed_on=self.ago(days_ago), by=unit.adjuster)
        return claim

    def approve(self, claim: Claim, by: User, days_ago: int = 3, *, paid: bool = False) -> None:
        review.approve(
            claim, version=claim.settlements.count(), by=by, agreed_on=self.ago(days_ago)
        )
        if paid:
            payments.record_payment(
                claim.payments.get(), paid_on=self.ago(1), reference=f"DEMO-{claim.pk}", by=by
            )
