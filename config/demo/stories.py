"""Every crop, claims in every state, and deadlines near, met and missed."""

from decimal import Decimal
from typing import Any

from appraisals import consents, findings
from appraisals.models import Consent, Finding
from claims import companions, lifecycle, review
from claims.accounts import debts, endings
from policies.book import acreage, underwriting
from policies.formats.facts import given
from policies.models import AcreageRevision, Assignment, CountyTerms, ProcessorContract, Role
from policies.models.attribution import attributed
from policies.terms import county_terms

from . import storm
from .builder import Builder

DAY = 24


def field(row: CountyTerms, acres: int, approved: str = "", **more: Any) -> dict[str, Any]:
    return {
        "row": row,
        "acres": Decimal(acres),
        "approved_yield": Decimal(approved) if approved else None,
        **more,
    }


class DemoOffice(Builder):
    def build(self) -> None:
        self.user("administrator", Role.ADMINISTRATOR)
        self.supervisor = self.user("supervisor", Role.SUPERVISOR, approval_limit=500_000)
        self.second = self.user("supervisor2", Role.SUPERVISOR, approval_limit=1_000_000)
        self.adjuster = self.user("adjuster", Role.ADJUSTER, supervisor=self.supervisor)
        self.colleague = self.user("adjuster2", Role.ADJUSTER, supervisor=self.supervisor)
        for stories in (self.cabbage, self.sweet_corn, self.canola, self.forage, self.cotton):
            stories()
        self.accounts()
        storm.hailstorm(self, self.adjuster, self.colleague)

    def cabbage(self) -> None:
        adjuster = self.adjuster
        place = ("Orleans, NY", "cabbage")
        fresh = self.terms(
            *place, "991", "212", price="12.50", replant_cwt="30", premium_rate="0.07"
        )
        kraut = self.terms(
            *place, "993", "212", price="3.10", replant_cwt="30", premium_rate="0.05"
        )

        # Awaiting review, with fresh and processing acreage.
        policy = self.policy("Ridge Road Produce", fresh, "0.70", premium_owed=Decimal(4200))
        signed = self.ago(140)
        contract = ProcessorContract(
            policy=policy,
            processor="Example Kraut (demo)",
            acres=40,
            price=3,
            signed_on=signed,
            received_on=signed,
        )
        underwriting.save_paper(contract, copy=None)
        unit = self.unit(
            policy,
            adjuster,
            field(fresh, 32, "420"),
            field(kraut, 38, "600"),
            field(fresh, 9, "420"),
        )
        self.notice(unit, adjuster, "21", 24 * DAY)
        self.appraise(unit, "3", 21, "heads", "18 22 20", head_weight="3.5")
        self.harvest(unit, "1", 4100)
        self.harvest(unit, "1", 1200, "sold", damaged=True, price_received="4.50")
        self.harvest(unit, "2", 11800)
        self.happened(unit, "1", "harvested", 9)
        self.happened(unit, "2", "harvested", 8)
        self.answer(unit, "sold_without_consent", "appraisable")
        self.submit(unit)

        # A draft whose 72 hours are nearly up, and a unit with no loss.
        policy = self.policy("Muckland Growers", fresh, "0.65")
        self.notice(self.unit(policy, adjuster, field(fresh, 24, "390")), adjuster, "31", 60, None)
        self.unit(policy, adjuster, field(fresh, 18, "400"), harvest_start=self.ago(-25))

        # With questions open: part of a field was disked, and another was harvested after a look.
        policy = self.policy("Oak Orchard Farms", fresh, "0.70")
        unit = self.unit(policy, adjuster, field(fresh, 40, "410"), field(fresh, 22, "410"))
        self.notice(unit, adjuster, "31", 33 * DAY)
        self.appraise(unit, "2", 30, "heads", "52 48 55 50", head_weight="3.5")
        self.happened(unit, "1", "torn_out", 27, acres=8)
        self.harvest(unit, "1", 6900)
        self.harvest(unit, "2", 3100)

        # Deferred until the crop can be judged.
        unit = self.unit(
            self.policy("Barre Center Greens", fresh, "0.65"), adjuster, field(fresh, 30, "400")
        )
        self.notice(unit, adjuster, "21", 12 * DAY)
        self.appraise(unit, "1", 10, "heads", "60 58 63 61", "preliminary", head_weight="3.5")
        reason = "The heads may yet fill out. It waits for the harvest."
        lifecycle.defer(unit.claims.get(), returns_on=self.ago(-24), reason=reason)

        # Large enough to need a second review.
        policy = self.policy("Lakeshore Vegetable Company", fresh, "0.75")
        unit = self.unit(policy, self.colleague, field(fresh, 110, "440"))
        self.notice(unit, self.colleague, "51", 30 * DAY)
        self.appraise(unit, "1", 26, "weight", "96 110 102 88 104 100")
        self.approve(self.submit(unit), self.supervisor)

    def sweet_corn(self) -> None:
        adjuster = self.adjuster
        values = {"reference_amount": "2600", "minimum_value": "4.10", "allowable_cost": "3.60"}
        row = self.terms(
            "Palm Beach, FL",
            "sweet_corn",
            "997",
            "320",
            replant_amount="140",
            container_ears="48",
            **values,
        )

        # Returned by the supervisor.
        unit = self.unit(self.policy("Glades Sweet Farms", row, "0.70"), adjuster, field(row, 48))
        self.notice(unit, adjuster, "61", 18 * DAY)
        self.harvest(unit, "1", 6200, "sold", gross_price="8.75")
        self.answer(unit, "stage", "final")
        claim = self.submit(unit)
        reason = "The packer's sheet shows a second load. Add it, and submit again."
        review.send_back(claim, version=1, by=self.supervisor, reason=reason)

        # A replanting payment, paid.
        unit = self.unit(
            self.policy("Canal Point Growers", row, "0.65"),
            adjuster,
            field(row, 26),
            field(row, 40),
        )
        self.notice(unit, adjuster, "42", 93 * DAY, intention="replant", intends_to_claim=False)
        self.appraise(
            unit, "1", 92, "stand", "90 104 97 101", "replanting", original="240", potential="300"
        )
        line = self.line(unit, "1")
        consents.give_consent(
            Consent(line=line, action="replant", given_on=self.ago(92)),
            practical_to_replant=True,
            by=adjuster,
        )
        line.replanted_on = self.ago(91)
        findings.save_finding(
            Finding(line=line, facts={"replant": {"cost_per_acre": "165"}}), by=adjuster
        )
        self.approve(self.submit(unit, "replant", 8), self.supervisor, paid=True)

        # Withdrawn.
        unit = self.unit(
            self.policy("Sawgrass Family Farm", row, "0.60"), self.colleague, field(row, 15)
        )
        self.notice(unit, self.colleague, "71", 40 * DAY)
        lifecycle.withdraw(unit.claims.get(), reason="The crop recovered.")

    def canola(self) -> None:
        adjuster = self.adjuster
        late_end = self.ago(75)
        row = self.terms(
            "Cavalier, ND",
            "canola",
            "286",
            "003",
            price="0.22",
            prevented_percent="0.55",
            late_planting_end_date=late_end,
        )

        # Paid on the projected price. The harvest price then rose, so more is owed.
        unit = self.unit(
            self.policy("Prairie Gold Acres", row, "0.75", plan="RP"),
            adjuster,
            field(row, 160, "1900"),
        )
        self.notice(unit, adjuster, "11", 45 * DAY)
        storm.dry_season(unit, adjuster)
        self.appraise(unit, "1", 41, "seed", "9 11 10 12 9 10 11", "preliminary", area="1")
        self.harvest(unit, "1", 141000, moisture="9.6")
        findings.save_finding(
            Finding(line=self.line(unit, "1"), facts={"later_harvest": "in_period"}), by=adjuster
        )
        self.approve(self.submit(unit, days_ago=8), self.supervisor, 7, paid=True)

        # Prevented planting, approved, with its payment nearly due. Wheat lends it 15 acres.
        grown = zip(range(row.crop_year - 4, row.crop_year), (150, 170, 140, 160), strict=True)
        history = {
            "history": {"years": [{"crop_year": year, "acres": acres} for year, acres in grown]},
            "uninsured_acres": "0",
            "lenders": [{"crop": "Spring wheat", "acres": "90", "payment_per_acre": "131.5"}],
        }
        policy = self.policy("Pembina Hills Partnership", row, "0.70", plan="YP", elections=history)
        unit = self.unit(
            policy, adjuster, field(row, 120, "1750"), field(row, 65, "1750", prevented=True)
        )
        rains = self.ago(110)
        self.notice(unit, adjuster, "31", 89 * DAY, kind="prevented", occurred_on=rains)
        self.answer(unit, "second_crop", "none", kind="prevented")
        self.answer(unit, "bars", "none", kind="prevented")
        self.approve(self.submit(unit, "prevented", 85), self.supervisor, 26)

        self.shared_field(row)
        county_terms.restate(
            row, given({"harvest_price": "0.245", "harvest_price_released": self.ago(2)})
        )
        county_terms.save_terms([row])

    def shared_field(self, row: CountyTerms) -> None:
        """A tenant and a landlord, both in review. The tenant's yield was raised after the hail."""
        adjuster = self.adjuster
        tenant, landlord = (
            self.unit(
                self.policy(name, row, level, plan="YP"),
                adjuster,
                field(row, 150, "1680", share=Decimal(share)),
            )
            for name, level, share in (
                ("Langdon Grain Farms", "0.75", "0.67"),
                ("Mount Carmel Land Trust", "0.65", "0.33"),
            )
        )
        companions.link([(self.line(tenant, "1"), self.line(landlord, "1"))], by=adjuster)
        self.notice(tenant, adjuster, "21", 27 * DAY)
        self.harvest(tenant, "1", 96000, moisture="8.9")
        line = self.line(tenant, "1")
        line.approved_yield = Decimal(1860)
        with attributed(reason="The production report gives 1,860."):
            acreage.save_line(line, by=adjuster, ground=AcreageRevision.Ground.TRANSPOSED)
        self.submit(tenant)
        self.submit(landlord)

    def forage(self) -> None:
        adjuster = self.adjuster
        row = self.terms("Marathon, WI", "forage", "551", "003", price="185", adequate_stand="40")
        seeded = {"planted_on": self.ago(1100), "answers": {"stand": "55"}}

        # Told of nine days after discovery: it waits for a finding.
        unit = self.unit(
            self.policy("Big Eau Dairy", row, "0.75"), adjuster, field(row, 85, "4.4", **seeded)
        )
        self.notice(unit, adjuster, "11", 13 * DAY, 9 * DAY)
        self.harvest(unit, "1", 96, cutting=1)
        self.harvest(unit, "1", 140, cutting=2, moisture="58")

        # Told of by telephone, and never confirmed in writing.
        unit = self.unit(
            self.policy("Rib River Hay", row, "0.65"),
            adjuster,
            field(row, 52, "3.8", **seeded),
            grazing_start=self.ago(-9),
        )
        self.notice(unit, adjuster, "71", 21 * DAY, method="telephone")
        self.appraise(
            unit,
            "1",
            17,
            "clipping",
            "2.1 2.4 1.9 2.2 2.3",
            area="1",
            facts={"cutting": 1, "moisture": "74"},
        )

        # Closed with nothing due.
        unit = self.unit(
            self.policy("Clover Lane Farm", row, "0.60"),
            self.colleague,
            field(row, 30, "4.0", **seeded),
        )
        self.notice(unit, self.colleague, "12", 35 * DAY)
        self.harvest(unit, "1", 88)
        self.answer(unit, "late_notice", "can_adjust", "The hay was still in the barn to be seen.")
        self.approve(self.submit(unit), self.supervisor)

    def cotton(self) -> None:
        adjuster = self.adjuster
        rates = {"els_loan_rate": "0.95", "upland_loan_rate": "0.52", "prevented_percent": "0.50"}
        row = self.terms("Kings, CA", "els_cotton", "997", "002", price="1.80", **rates)

        # Ready to submit.
        unit = self.unit(
            self.policy("Tulare Basin Cotton", row, "0.70"),
            adjuster,
            field(row, 74, "1450"),
            field(row, 20, "1450"),
        )
        self.notice(unit, adjuster, "12", 15 * DAY)
        self.appraise(
            unit,
            "2",
            12,
            "bolls",
            "11.5 12.4 11.8 11.9",
            row_inches="40",
            boll_weight="4",
            turnout="35",
        )
        self.harvest(unit, "1", 38400, price_a="0.93")
        self.harvest(unit, "1", 9600, price_a="0.62")

        # Just reported, on a unit that nobody has yet.
        unit = self.unit(self.policy("Kettleman Ranch", row, "0.65"), None, field(row, 140, "1380"))
        self.notice(unit, self.supervisor, "62", 30, method="telephone")

        # Denied.
        unit = self.unit(
            self.policy("West Side Fiber", row, "0.60"), self.colleague, field(row, 45, "1300")
        )
        self.notice(unit, self.colleague, "13", 28 * DAY)
        self.harvest(unit, "1", 21000)
        reason = "The water records that we asked for twice were not provided."
        review.deny(
            self.submit(unit), version=1, by=self.supervisor, clause="BP 14(e)(5)", reason=reason
        )

    def accounts(self) -> None:
        """One unit was overpaid, and the debt will come off another. A bank is the assignee."""
        adjuster = self.adjuster
        row = self.terms("Pembina, ND", "canola", "286", "003", price="0.22")
        policy = self.policy("Tongue River Farms", row, "0.75", plan="YP")
        bank = Assignment(policy=policy, name="Example State Bank (demo)", received_on=self.ago(90))
        underwriting.save_paper(bank, copy=None)
        overpaid, unpaid = (self.unit(policy, adjuster, field(row, 120, "1800")) for _ in range(2))
        for unit in (overpaid, unpaid):
            self.notice(unit, adjuster, "21", 26 * DAY)
            self.harvest(unit, "1", 81000 if unit == overpaid else 64000)
        self.approve(claim := self.submit(overpaid), self.supervisor, paid=True)
        self.approve(self.submit(unpaid), self.supervisor)
        self.harvest(overpaid, "1", 22000)
        reason = "The elevator sent a further ticket, for 22,000 lb."
        lifecycle.reopen(claim, reason=reason)
        self.approve(self.submit(overpaid), self.supervisor)
        debts.give_notice(claim, on=policy.county.today(), reason=reason, by=self.supervisor)

        # Paid, and then voided.
        unit = self.unit(
            self.policy("Neche Acres", row, "0.70", plan="YP"), adjuster, field(row, 60, "1750")
        )
        self.notice(unit, adjuster, "21", 26 * DAY)
        self.harvest(unit, "1", 52000)
        self.approve(claim := self.submit(unit), self.supervisor, paid=True)
        reason = "Loads sold to a second buyer were concealed."
        endings.void(claim, clause="BP 27", reason=reason, by=self.supervisor)
