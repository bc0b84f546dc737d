"""A rule is corrected after claims were submitted and approved under the old one."""

from decimal import Decimal

import pgtrigger
import pytest
from django.core.management import CommandError, call_command

from claims.models import Approval, Settlement
from claims.settling.verifying import seal_of
from claims.upkeep import new_rules
from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import sweep
from policies.provisions.canola.settlement import CanolaRules
from tests.office import words
from tests.pages import send

DIFFERS = "Settled, and now owing more or less"


@pytest.fixture
def correct_a_rule(monkeypatch):
    """Every lot counts for half as much again, so 40,000 lb is owed $8,000."""

    def correct():
        monkeypatch.setattr(CanolaRules, "adjust", lambda _, lot: lot.quantity * Decimal("1.5"))
        monkeypatch.setattr(new_rules, "checksum", lambda: "another")

    return correct


def tamper(rows, **values):
    with pgtrigger.ignore("claims.Settlement:frozen", "claims.Approval:frozen"):
        rows.update(**values)


def test_a_submission_goes_stale(hailed, correct_a_rule):
    hailed.submit()
    correct_a_rule()
    assert "it now comes to $8,000.00" in words(hailed.review_page())
    assert "Today's rules give other figures" in hailed.not_approved(note="It is fine.")


def test_the_next_sweep_reworks_every_claim(hailed, farm, correct_a_rule):
    hailed.settle()
    in_review = farm("canola")
    in_review.notice()
    in_review.ticket(40000)
    in_review.submit()
    sweep()
    correct_a_rule()
    sweep()
    refresh_changed()
    assert (hailed.claim().estimate, in_review.claim().is_stale) == (-4000, True)


def test_an_intact_settlement_goes_on_the_desk_until_it_is_corrected(
    hailed, correct_a_rule, capsys
):
    hailed.settle()
    correct_a_rule()
    call_command("verify_settlements")
    said = capsys.readouterr().out
    assert "indemnity was approved as 12000.00, and is now 8000.00" in said
    assert "none is damaged. Today's rules would settle 1 claim differently" in said
    assert DIFFERS in words(hailed.supervisor.get("/"))
    send(hailed.client, hailed.url("claim-reopen"), reason="The rule was corrected.")
    assert hailed.settle() == 8000
    call_command("verify_settlements")
    assert "2 settlements and 0 files checked: no differences" in capsys.readouterr().out


@pytest.mark.parametrize("column", ["case", "worksheet", "amount_due"])
def test_damage_fails_though_the_rules_have_changed_too(hailed, correct_a_rule, column, capsys):
    hailed.settle()
    settlement = Settlement.objects.get()
    settlement.case["types"] = {name: {"price": "0.3"} for name in settlement.case["types"]}
    settlement.worksheet["liability"] = "1.00"
    settlement.amount_due = 1
    tamper(Settlement.objects, **{column: getattr(settlement, column)})
    correct_a_rule()
    with pytest.raises(CommandError):
        call_command("verify_settlements")
    assert "have been altered since approval" in capsys.readouterr().out


def test_damage_from_before_it_was_sealed_is_found_where_its_parts_disagree(hailed, capsys):
    hailed.settle()
    case = Settlement.objects.get().case
    case["production"][0]["quantity"] = "41000"
    tamper(Settlement.objects, case=case)
    tamper(Approval.objects, seal=seal_of(Approval.objects.get()))
    with pytest.raises(CommandError):
        call_command("verify_settlements")
    assert "its case, its worksheet and its report disagree" in capsys.readouterr().out
