"""A made-up office for tests: staff, terms for each crop, and short ways through the services."""

import html
import io
import re
from datetime import date, datetime
from decimal import Decimal

from django.test import Client
from django.utils import timezone
from pypdf import PdfReader

from appraisals import findings, inspections, production
from appraisals.models import Appraisal, Finding, ProductionRecord
from claims import lifecycle, notices, review
from claims.models import Notice
from claims.settling.cases import reckon
from claims.upkeep.refresh import current_dossier
from policies.book import acreage, underwriting
from policies.book.records import load_file
from policies.formats.facts import given
from policies.models import (
    AcreageLine,
    CountyTerms,
    CropType,
    Policy,
    Policyholder,
    Practice,
    Role,
    Unit,
    User,
)
from policies.renamed import SIGN_IN_BACKEND
from policies.terms import county_terms
from policies.terms.counties import find_county

PASSWORD = "a long test password"
DATES = {
    "sales_closing_date": "2026-03-15",
    "attachment_date": "2025-10-16",
    "earliest_planting_date": "2026-04-01",
    "final_planting_date": "2026-05-31",
    "acreage_reporting_date": "2026-07-15",
    "end_of_insurance_date": "2026-10-15",
}
# County, type, practice, approved yield and made-up terms. At 50% coverage, 100 acres of cabbage
# are insured for $200,000, sweet corn $120,000, canola $20,000, forage $30,000, cotton $90,000.
CROPS = {
    "cabbage": ("Orleans, NY", "991", "212", 800, {"price": "5"}),
    "sweet_corn": (
        "Erie, NY",
        "997",
        "002",
        None,
        {"reference_amount": "2400", "minimum_value": "4"},
    ),
    "canola": ("Cavalier, ND", "286", "003", 2000, {"price": "0.2", "prevented_percent": "0.6"}),
    "forage": ("Marathon, WI", "551", "003", 6, {"price": "100"}),
    "els_cotton": (
        "Kings, CA",
        "997",
        "002",
        1200,
        {
            "price": "1.5",
            "els_loan_rate": "0.8",
            "upland_loan_rate": "0.52",
            "prevented_percent": "0.5",
        },
    ),
}


def words(response):
    """A page as a person reads it."""
    main = (
        response.content.decode().partition("<main")[2].partition(">")[2]
        or response.content.decode()
    )
    inline = re.sub(r"</?(a|strong|span)\b[^>]*>", "", main)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", inline)).split())


def pdf_words(content):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split()
    )


class TestOffice:
    __test__ = False

    def __init__(self):
        self.administrator = self.user("administrator", Role.ADMINISTRATOR)
        self.supervisor = self.user("supervisor", Role.SUPERVISOR)
        self.adjuster = self.user("adjuster", Role.ADJUSTER, supervisor=self.supervisor)
        self.count = 0

    def user(self, username, role, **fields):
        email = f"{username}@example.com"
        return User.objects.create_user(
            username, PASSWORD, name=username.title(), email=email, role=role, **fields
        )

    def client(self, user):
        client = Client()
        client.force_login(user, SIGN_IN_BACKEND)
        return client

    def terms(self, crop, type_code=None, practice_code=None, **values):
        """The crop's row of terms, made on first use, with these values laid over it."""
        county, usual_type, usual_practice, _, usual = CROPS[crop]
        identity = {
            "crop_year": 2026,
            "county": find_county(county),
            "crop": crop,
            "type": CropType.objects.get(crop=crop, code=type_code or usual_type),
            "practice": Practice.objects.get(crop=crop, code=practice_code or usual_practice),
        }
        row = CountyTerms.objects.filter(**identity).first()
        if row and not values:
            return row
        if not row:
            row = CountyTerms(**identity)
            values = {
                **{n: DATES[n] for n in DATES if n in row.provisions.date_names},
                **usual,
                **values,
            }
        county_terms.restate(row, values)
        county_terms.save_terms([row])
        return row

    def policy(self, crop="cabbage", name=None, holder=None, **fields):
        self.count += 1
        holder = holder or underwriting.save_policyholder(
            Policyholder(name=name or f"Test Farm {self.count}")
        )
        fields = {
            "coverage_level": Decimal("0.5"),
            "plan": "YP" if crop == "canola" else "",
            **fields,
        }
        county = self.terms(crop).county
        number = f"T-{self.count:04}"
        return underwriting.save_policy(
            Policy(
                number=number,
                policyholder=holder,
                crop=crop,
                crop_year=2026,
                county=county,
                **fields,
            )
        )

    def unit(self, crop="cabbage", *lines, policy=None, **fields):
        """Each line is a dict of an acreage line's fields. The default is field A, of 100 acres."""
        policy = policy or self.policy(crop)
        fields = {"adjuster": self.adjuster, "acreage_reported_on": date(2026, 7, 1), **fields}
        unit = underwriting.save_unit(
            Unit(policy=policy, number=str(policy.units.count() + 1), **fields)
        )
        for name, line in zip("ABCDEFGH", lines or [{}], strict=False):
            self.line(unit, **{"field": name, **line})
        return unit

    def line(self, unit, row=None, **fields):
        crop = unit.policy.crop
        row = row or self.terms(crop)
        planted = (
            None if fields.get("prevented") else date(2024 if crop == "forage" else 2026, 5, 10)
        )
        fields = {"acres": 100, "approved_yield": CROPS[crop][3], "planted_on": planted, **fields}
        line = AcreageLine(unit=unit, type=row.type, practice=row.practice, **fields)
        return acreage.save_line(line, by=self.administrator, ground="our_error")

    def field(self, unit, name="A"):
        return next(line for line in load_file(unit.policy_id).lines[unit.pk] if line.field == name)

    def season(self, unit, **dates):
        unit.refresh_from_db()
        acreage.set_season(
            unit, {**unit.season, **given(dates)}, reason="The season's dates were changed"
        )

    def notice(self, unit, kind="damage", *, discovered=None, stated=None, by=None, **fields):
        """By default: hail, found just now and reported in writing at once."""
        found = discovered or unit.policy.county.now().replace(tzinfo=None, microsecond=0)
        fields = {
            "given_by": "The insured",
            "method": "writing",
            "discovered_on": found.date() if isinstance(found, datetime) else found,
            "discovered_time": found.time() if isinstance(found, datetime) else None,
            "received_at": timezone.now(),
            "causes": {"21": 100},
            **fields,
        }
        return notices.file_notice(
            Notice(kind=kind, **fields),
            units=[unit],
            stated=given(stated or {}),
            by=by or self.adjuster,
            is_separate=True,
        )[0]

    def harvest(self, unit, quantity, field="A", kind="harvested", facts=None, **fields):
        record = ProductionRecord(
            unit=unit,
            line=self.field(unit, field),
            kind=kind,
            quantity=Decimal(quantity),
            facts=facts or {},
            **fields,
        )
        return production.record_production(load_file(unit.policy_id), record, by=self.adjuster)

    def appraise(self, unit, per_acre, field="A", inspection="final", on=None, **fields):
        fields = {"kind": "appraised", "source": "A test", **fields}
        appraisal = Appraisal(line=self.field(unit, field), per_acre=Decimal(per_acre), **fields)
        on = on or unit.policy.county.today()
        return inspections.record_appraisal(
            load_file(unit.policy_id), appraisal, kind=inspection, inspected_on=on, by=self.adjuster
        )

    def find(self, unit, field="A", **fields):
        line = self.field(unit, field)
        finding = Finding.objects.filter(line=line).first() or Finding()
        finding.line = line
        for name, value in fields.items():
            setattr(
                line if name in ("replanted_on", "ending", "ended_on") else finding, name, value
            )
        findings.save_finding(finding, by=self.adjuster)

    def reckoning(self, unit, kind="indemnity"):
        dossiers = current_dossier(unit.policy_id)
        return reckon(dossiers, dossiers.claim(unit.claims.get(kind=kind)), timezone.now())

    def due(self, unit, kind="indemnity"):
        reckoning = self.reckoning(unit, kind)
        assert not reckoning.problems
        return reckoning.sheet.amount_due

    def deadlines(self, unit):
        """By duty, as they stand once the unit has caught up."""
        return {each.duty: each for each in current_dossier(unit.policy_id).deadlines[unit.pk]}

    def submit(self, unit, kind="indemnity", **options):
        options = {"signed_on": unit.policy.county.today(), "by": self.adjuster, **options}
        return lifecycle.submit(unit.claims.get(kind=kind), **options)

    def approve(self, unit, kind="indemnity", by=None, **options):
        claim = unit.claims.get(kind=kind)
        review.approve(
            claim, version=claim.settlements.count(), by=by or self.supervisor, **options
        )
        return unit.claims.get(kind=kind)

    def submitted(self, harvested=30000, **fields):
        """A cabbage unit in review, owed $200,000 less $5 for each hundredweight harvested."""
        unit = self.unit(**fields)
        self.notice(unit)
        self.harvest(unit, harvested)
        self.submit(unit)
        return unit
