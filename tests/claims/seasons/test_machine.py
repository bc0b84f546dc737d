"""Whole seasons of all five crops, played at random through the services with the clock moving."""

from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from django.db.models import Q
from hypothesis import strategies as st
from hypothesis.stateful import (
    initialize,
    invariant,
    precondition,
    rule,
)

from appraisals.models import Inspection
from claims import lifecycle
from claims.models import Claim, Deadline, Payment, Settlement
from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import sweep
from claims.visibility import GROUPS, claims_of
from policies.models import Role

from .facts import HIGHER_YIELD, Fact, Farm
from .money import Money
from .playing import play

pytestmark = pytest.mark.slow

START = datetime(2026, 6, 1, 20, tzinfo=UTC)
# What an acre is guaranteed at the office's 50%, and the most that its 100 acres can be paid.
GUARANTEED = {"cabbage": 400, "sweet_corn": 200, "canola": 1000, "forage": 3, "els_cotton": 600}
LIABILITY = {
    "cabbage": 200_000,
    "sweet_corn": 120_000,
    "canola": 20_000,
    "forage": 30_000,
    "els_cotton": 90_000,
}
PLANS = [*((crop, "") for crop in GUARANTEED), ("canola", "RP")]
EVENTS = ["harvested", "harvested", "destroyed", "torn_out", "other_use", "abandoned", "grazed"]

units = st.sampled_from([0, 0, 0, 1])
fields = st.sampled_from("AB")
EDITS = ["revise_yield", "import_yield", "find_yield", "rename", "assign", "combine", "part"]
edits = st.tuples(st.sampled_from(EDITS), st.sampled_from([0, 0, 0, 1]))
tenths = st.sampled_from([0, 2, 5, 8, 13])
choices = st.integers(0, 50)


class Season(Money):
    def __init__(self, office, clock, reached, supervisors):
        super().__init__()
        self.reached = reached
        self.supervisors = supervisors
        self.office = office
        self.clock = clock
        self.facts = []
        self.farm = None
        # Since the loss: by unit, who changed the amount or the payee.
        self.authors = {0: set(), 1: set()}
        self.undone = transaction.atomic()
        self.undone.__enter__()
        clock.move_to(START)

    def teardown(self):
        """Every season ends by being entered backwards, and then meddled with, settled and paid."""
        try:
            if facts := [fact for fact in self.facts if fact.unit == 0]:
                self.any_order_gives_the_same(self.twin(facts), facts[::-1])
                self.edit(0, (EDITS[len(facts) % len(EDITS)], 0))
                self.answer_and_settle(0, len(facts), None)
                self.pay(0)
                self.the_balance_is_what_was_approved_less_what_was_paid_and_offset()
        finally:
            transaction.set_rollback(True)
            self.undone.__exit__(None, None, None)

    @initialize(
        plan=st.sampled_from(PLANS),
        cause=st.sampled_from(["21", "11"]),
        first=st.tuples(tenths, tenths) | st.none(),
        second=tenths | st.none(),
    )
    def plant(self, plan, cause, first, second):
        self.crop, self.plan, self.price = *plan, Decimal(1)
        self.office.terms("sweet_corn", allowable_cost="3")
        self.farm = Farm(self.office, *plan, units=2)
        self.holder = self.farm.policy.policyholder
        self.open_the_books()
        self.damage(0, cause, 1)
        for field, part in zip("AB", first, strict=True) if first else []:
            self.appraise(0, field, part, "final" if part < 5 else "preliminary", "appraised", "")
        if second is not None:
            self.wait(6)
            self.appraise(0, "A", second, "final", "appraised", "")

    @property
    def today(self):
        return self.farm.policy.county.today()

    def crop_of(self, part):
        """Half of some tenths of a field's guarantee, since a field is often cut twice."""
        return GUARANTEED[self.crop] * part * 5

    def happen(self, what, unit, field="", optional=None, **values):
        """Each thing is said once, since a second saying would be a correction of the first."""
        fact = Fact(what, unit, field, self.today, values, optional or {})
        if _subject(fact) not in map(_subject, self.facts) and self.farm.enter(fact):
            self.facts.append(fact)

    # The season

    @rule(days=st.sampled_from([1, 6, 20, 45]))
    def wait(self, days):
        self.clock.shift(timedelta(days=days))
        sweep()

    @rule(unit=units, cause=st.sampled_from(["21", "11", "51", "U1"]), ago=st.sampled_from([0, 2]))
    def damage(self, unit, cause, ago):
        occurred = {"occurred_on": self.today - timedelta(days=ago)}
        self.happen("notice", unit, optional=occurred, cause=cause)

    @rule(
        unit=units,
        field=fields,
        kind=st.sampled_from(EVENTS),
        acres=st.sampled_from([None, None, 30]),
    )
    def end(self, unit, field, kind, acres):
        self.happen("event", unit, field, kind=kind, acres=acres)

    @rule(
        unit=units,
        field=fields,
        part=tenths,
        inspection=st.sampled_from(["preliminary", "final", "reappraisal"]),
        kind=st.sampled_from(["appraised", "appraised", "uninsured", "unmarketable"]),
        relation=st.sampled_from(["later_look", "further"]),
    )
    def appraise(self, unit, field, part, inspection, kind, relation):
        per_acre = Decimal(GUARANTEED[self.crop] * part) / 10
        related = {} if kind == "appraised" else {"relation": relation}
        self.happen(
            "appraisal", unit, field, related, per_acre=per_acre, inspection=inspection, kind=kind
        )

    @rule(unit=units, parts=st.tuples(tenths, tenths), cutting=st.sampled_from([1, 2]))
    def harvest(self, unit, parts, cutting):
        optional = {"dated": self.today, **({"cutting": cutting} if self.crop == "forage" else {})}
        for field, part in zip("AB", parts, strict=True):
            self.happen("ticket", unit, field, optional, quantity=self.crop_of(part))

    @rule(unit=units, field=fields, second_crop=st.sampled_from(["none", "pending"]))
    def release(self, unit, field, second_crop):
        self.happen("consent", unit, field)
        if ("consent", unit, field) in map(_subject, self.facts):
            self.happen("finding", unit, field, {"second_crop": second_crop})

    @precondition(lambda self: self.crop == "sweet_corn" and self.today.month == 6)
    @rule(unit=units, field=fields)
    def find_stage(self, unit, field):
        self.happen("finding", unit, field, {"stage": "1"})

    @precondition(lambda self: self.plan == "RP" and self.price == 1)
    @rule(price=st.sampled_from([Decimal("0.5"), Decimal("1.5")]))
    def release_the_price(self, price):
        self.price = price
        released = {"harvest_price": str(price / 5), "harvest_price_released": str(self.today)}
        self.office.terms("canola", **released)

    # The office

    @rule(unit=units, choice=choices, meddling=st.none() | edits)
    def answer_and_settle(self, unit, choice, meddling):
        """Each supervisor tries in turn, the team's own first. One may change it in review."""
        claim = _answer_all(self.farm, unit, choice)
        if claim and claim.is_settled:
            lifecycle.reopen(claim, reason="A correction")
        if not claim or not self.farm.tries(
            self.office.submit, self.farm.unit(unit), accepts_lateness=True
        ):
            return
        _answer_all(self.farm, unit, choice)
        if meddling:
            self.edit(unit, meddling)
        for supervisor in self.supervisors:
            self.approve(unit, supervisor)
        if self.farm.reckon(unit)[0].is_in_review:
            lifecycle.recall(claim)
        else:
            self.reached["corrections" if claim.was_approved else "approvals"] += 1

    def approve(self, unit, by):
        claim, reckoning, _ = self.farm.reckon(unit)
        if not claim.is_in_review:
            return
        is_approved = self.farm.tries(
            self.office.approve, self.farm.unit(unit), by=by, note="Explained."
        )
        if by.pk in self.authors[unit]:
            assert not is_approved, "a supervisor approved what they had changed"
            self.reached["authors refused"] += 1
        elif is_approved:
            submitted = claim.settlements.latest("version")
            assert submitted.amount_due == reckoning.sheet.amount_due
            assert self.farm.payee() == _payee_on(submitted)

    @rule(unit=units, edit=edits)
    def edit(self, unit, edit):
        """Whose claim it changed is judged from the amounts, and not from Windrow's own list."""
        how, who = edit
        by = self.supervisors[who]
        before = [self.farm.worth(place) for place in (0, 1)]
        self.farm.tries(getattr(self.farm, how), self.farm.unit(unit), by)
        for place, (had_a_claim, *worth) in enumerate(before):
            if had_a_claim and worth != list(self.farm.worth(place)[1:]):
                self.authors[place].add(by.pk)

    @rule(unit=units, deferred=st.booleans())
    def withdraw_or_defer(self, unit, deferred):
        claim, _, _ = self.farm.reckon(unit)
        if claim and deferred:
            self.farm.tries(
                lifecycle.defer, claim, returns_on=self.today + timedelta(10), reason="X"
            )
        elif claim:
            self.farm.tries(lifecycle.withdraw, claim, reason="None after all")

    # What must hold of the office as it is

    def claims(self):
        assert refresh_changed() == 0
        return list(Claim.objects.filter(unit__policy=self.farm.policy).select_related("unit"))

    @invariant()
    def no_acre_is_paid_twice_or_more_than_its_liability(self):
        paid_for = []
        for claim in (each for each in self.claims() if each.approved):
            approved = Settlement.objects.filter(claim=claim, approval__isnull=False)
            lines = {line["record"] for line in approved.latest("version").case["lines"]}
            most = len(lines) * LIABILITY[self.crop] * max(self.price, 1) * HIGHER_YIELD
            assert 0 < claim.approved <= most
            assert claim.approved == sum(each.amount_due for each in approved)
            paid_for += lines
        assert len(paid_for) == len(set(paid_for))

    @invariant()
    def each_live_claim_has_one_deadline(self):
        for claim in self.claims():
            if claim.is_being_worked or claim.is_in_review:
                carrier = Claim.objects.get(unit=claim.unit.carrier_id(claim.kind), kind=claim.kind)
                rows = carrier.unit.deadlines.filter(key__startswith="claim:").exclude(state="void")
                assert [row.key for row in rows] == [f"claim:{carrier.pk}"]

    @invariant()
    def nothing_is_met_without_its_record(self):
        self.claims()
        for row in Deadline.objects.filter(unit__policy=self.farm.policy, state="met"):
            assert _has_its_record(row), row.key

    @invariant()
    def a_settled_claim_of_another_worth_is_on_the_desk(self):
        self.claims()
        listed = claims_of(self.office.supervisor).filter(
            GROUPS["differs"][1] | GROUPS["doubtful"][1]
        )
        for place in (0, 1):
            claim, reckoning, _ = self.farm.reckon(place)
            if claim and claim.is_settled:
                sheet = reckoning.sheet
                if not sheet or sheet.open_questions or sheet.amount_due:
                    assert claim in listed

    # What must hold of the same facts, entered another way

    def twin(self, facts, **options):
        farm = Farm(self.office, self.crop, self.plan, units=1, **options)
        assert farm.enter_all(facts) == []
        farm.sign_today(0)
        return farm

    @rule(
        shuffler=st.randoms(use_true_random=False), choice=choices, parts=st.tuples(tenths, tenths)
    )
    def enter_them_other_ways(self, shuffler, choice, parts):
        facts = [fact for fact in self.facts if fact.unit == 0]
        with transaction.atomic():
            usual = self.twin(facts)
            self.any_order_gives_the_same(usual, shuffler.sample(facts, len(facts)))
            self.pooling_gives_the_same(facts, parts)
            self.a_blank_gives_the_same_or_a_question(usual, facts, choice)
            transaction.set_rollback(True)

    def any_order_gives_the_same(self, usual, shuffled):
        other = self.twin(shuffled)
        assert _result(other) == _result(usual)
        assert other.deadlines(0) == usual.deadlines(0)
        self.reached["other orders"] += 1

    def pooling_gives_the_same(self, facts, parts):
        """On a harvest of each field, since an appraisal can be of one field only."""
        rest = [fact for fact in facts if fact.what in ("notice", "event")]
        results = []
        for pooled in (False, True):
            tickets = [
                Fact(
                    "ticket",
                    0,
                    field,
                    self.today,
                    {"quantity": self.crop_of(part), "pooled": pooled},
                )
                for field, part in zip("AB", parts, strict=True)
            ]
            results.append(self.twin(rest + tickets).reckon(0)[1].sheet)
        by_field, in_one_bin = results
        if by_field and not by_field.floors and not by_field.open_questions:
            assert in_one_bin.amount_due == by_field.amount_due
            self.reached["poolings"] += 1

    def a_blank_gives_the_same_or_a_question(self, usual, facts, choice):
        possible = [fact for fact in facts if not _is_harvested_seedlings(fact, facts)]
        blanks = [(fact, name) for fact in possible for name in fact.optional] + [(None, "A")]
        blanked, name = blanks[choice % len(blanks)]
        rest = [fact.without(name) if fact is blanked else fact for fact in facts]
        other = self.twin(rest, planted=None if blanked else name)
        given = {}
        _answer_all(usual, 0, choice, given)
        _answer_all(other, 0, choice, dict(given), only_those=True)
        (_, whole, stopped) = usual.reckon(0)
        (_, blank, asked) = other.reckon(0)
        if not stopped and not asked:
            assert blank.sheet.amount_due == whole.sheet.amount_due, (blanked, name)
            self.reached["blanks"] += 1


def _subject(fact):
    if fact.what == "notice":
        return "notice", fact.unit, fact.on
    if fact.what == "event":
        return "event", fact.unit, fact.field, bool(fact.values["acres"]) or fact.values["kind"]
    if fact.what == "appraisal":
        return (
            "appraisal",
            fact.unit,
            fact.field,
            fact.on,
            fact.values["inspection"],
            fact.values["kind"],
        )
    if fact.what == "ticket":
        return "ticket", fact.unit, fact.field, fact.on
    return fact.what, fact.unit, fact.field, *fact.optional


def _is_harvested_seedlings(fact, facts):
    """Stage 1, on a field that is picked within 18 days of its damage. No crop does that."""
    if "stage" not in fact.optional:
        return False
    damaged = min(each.on for each in facts if each.what == "notice")
    return any(
        each.field == fact.field and each.on - damaged <= timedelta(days=18)
        for each in facts
        if each.what == "ticket" or each.values.get("kind") == "harvested"
    )


def _result(farm):
    """The amount, if there is one, and what is asked."""
    _, reckoning, _ = farm.reckon(0)
    sheet = reckoning.sheet
    amount = sheet.amount_due if sheet and not sheet.open_questions else None
    return amount, sorted(question.unknown.name for question in reckoning.questions)


def _answer_all(farm, place, choice, given=None, only_those=False):
    """`given` holds the answers by what they were about, so that a twin can get the same."""
    given = {} if given is None else given
    tried = set()
    while True:
        claim, reckoning, _ = farm.reckon(place)
        waiting = [
            each
            for each in (reckoning.questions if claim else [])
            if each.unknown.options and not each.can_wait and each.key not in tried
        ]
        if not waiting:
            return claim
        question = waiting[0]
        unknown = waiting[0].unknown
        tried.add(question.key)
        about = (unknown.name, unknown.text)
        if not only_those:
            given[about] = unknown.options[choice % len(unknown.options)].value
        for option in unknown.options:
            if option.value == given.get(about):
                farm.answer(claim, question, option)


def _payee_on(settlement):
    facts = dict(settlement.report["blocks"][1]["rows"])
    return facts["Insured"], facts.get("Assigned to", "")


def _has_its_record(row):
    unit = row.unit
    (duty, _, pk) = row.key.partition(":")
    inspected = Inspection.objects.filter(unit=unit).exists()
    if duty == "claim":
        return Claim.objects.filter(
            Q(signed_on__isnull=False) | Q(settlements__isnull=False), pk=pk
        ).exists()
    if duty == "payment":
        return Payment.objects.get(pk=pk).paid_on
    if duty == "acreage_report":
        return unit.acreage_reported_on
    if duty == "first_contact":
        return row.notice.contacted_at or inspected
    if duty in ("inspection", "samples_kept", "stalks_kept"):
        return inspected
    return row.notice and row.notice.received_at


def test_what_must_always_hold(office, clock):
    reached = Counter()
    others = [office.user(name, Role.SUPERVISOR) for name in ("second", "third", "fourth")]

    play(lambda: Season(office, clock, reached, [office.supervisor, *others]), steps=24)
    print(dict(reached))
    checked = ("approvals", "authors refused", "payments", "other orders", "poolings", "blanks")
    assert all(reached[each] for each in checked)
