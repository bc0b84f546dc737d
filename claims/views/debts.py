"""Recovering what was overpaid."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from claims.accounts import debts, statements
from claims.accounts.entries import Account, arithmetic, load_accounts
from claims.forms import accounts as forms
from claims.models import Claim, Letter
from claims.visibility import claims_of
from policies.formats.spreadsheets import FORMATS, download
from policies.models import Role
from policies.office.access import Request, allow
from policies.provisions.basic.debts import FREE_OF_INTEREST, Debt
from policies.provisions.basic.numbers import total
from policies.provisions.wording import day, dollars
from policies.web.pages import form_page, posted, question

from .claims import claim_on_account

NO_NOTICE = "With no notice yet"
# The most days since the notice, and the words for that.
AGES = ((30, "Within 30 days of the notice"), (60, "31 to 60 days"), (90, "61 to 90 days"))
OLDEST = "Over 90 days"
HEADINGS = [
    "Age",
    "Owed by",
    "Policy",
    "Unit",
    "Claim",
    "Notice",
    "Days",
    "Principal",
    "Interest",
    "Costs",
    "Owed",
]


def _today(claim: Claim) -> date:
    return claim.unit.policy.county.today()


@allow(Role.SUPERVISOR)
def give_notice(request: Request, pk: int) -> HttpResponse:
    claim = claim_on_account(request, pk)
    owed = Account.of(claim).debts(claim, _today(claim)).values()
    asked = total(each.without_notice for each in owed)
    lowering = (Letter.Subject.REDUCED, Letter.Subject.VOIDING)
    why = claim.letters.filter(subject__in=lowering).values_list("reason", flat=True).order_by("pk")

    def save(form: forms.NoticeForm) -> Letter:
        letter = debts.give_notice(claim, by=request.user, **form.cleaned_data)
        if letter.dated + FREE_OF_INTEREST < _today(claim):
            question(request, [f"A notice of {day(letter.dated)} has borne interest since then."])
        return letter

    return form_page(
        request,
        forms.NoticeForm(initial={"on": _today(claim), "reason": why.last()}, **posted(request)),
        save,
        title=f"Ask for {dollars(asked)} back",
        lead="The notice starts 30 days that are free of interest (BP 24(b)).",
        subject=claim,
        back=claim,
        button="Issue the notice",
    )


@allow(Role.SUPERVISOR)
def record_repayment(request: Request, pk: int) -> HttpResponse:
    return repayment_page(request, claim_on_account(request, pk))


def repayment_page(request: Request, claim: Claim) -> HttpResponse:
    account = Account.of(claim)
    owed = [
        {
            "label": f"{party.name or 'The insured'} owes today",
            "value": dollars(debt.owed),
            "remark": f"{statements.debt_in_words(debt)} {arithmetic(debt.accruals)}",
        }
        for party, debt in account.debts(claim, _today(claim)).items()
    ]

    def save(form: forms.RepaymentForm) -> None:
        made = debts.record_repayment(claim, by=request.user, **form.cleaned_data)
        question(request, debts.slips_in(made))

    return form_page(
        request,
        forms.RepaymentForm(
            account.positions(claim), initial={"paid_on": _today(claim)}, **posted(request)
        ),
        save,
        title="Record a repayment",
        lead="It goes to costs, then to interest, then to the debt (BP 24(c)).",
        subject=claim,
        back=claim,
        button="Record",
        done="The repayment is recorded.",
        template="claims/repayment.html",
        owed=owed,
    )


@allow(Role.SUPERVISOR)
def add_costs(request: Request, pk: int) -> HttpResponse:
    claim = claim_on_account(request, pk)

    def save(form: forms.CostsForm) -> None:
        debts.add_costs(claim, by=request.user, **form.cleaned_data)

    return form_page(
        request,
        forms.CostsForm(initial={"on": _today(claim)}, **posted(request)),
        save,
        title="Add costs of collection",
        lead="The insured bears those of a collection agency or an attorney (BP 24(d)).",
        subject=claim,
        back=claim,
    )


@dataclass
class Aged:
    claim: Claim
    debtor: str
    debt: Debt
    days: int | None

    @property
    def band(self) -> str:
        if self.days is None:
            return NO_NOTICE
        return next((words for most, words in AGES if self.days <= most), OLDEST)


@allow(Role.SUPERVISOR)
def overpayments(request: Request) -> HttpResponseBase:
    owing = claims_of(request.user).filter(balance__lt=0)
    holders = dict(owing.values_list("pk", "unit__policy__policyholder"))
    accounts = load_accounts(set(holders.values()))
    today = timezone.localdate()
    rows = []
    for pk, holder_id in holders.items():
        account = accounts[holder_id]
        for party, debt in account.debts(account.claims[pk], today).items():
            days = None
            if debt.noticed_on:
                days = max((today - debt.noticed_on).days, 0)
            rows.append(Aged(account.claims[pk], party.name or account.holder.name, debt, days))
    rows.sort(key=lambda each: (-(each.days or 0), each.claim.pk))
    kind = request.GET.get("export", "")
    if kind in FORMATS:
        return download(_exported(rows), "overpayments", kind)
    in_order = [NO_NOTICE, OLDEST, *(words for _, words in reversed(AGES))]
    bands = []
    for words in in_order:
        own = [each for each in rows if each.band == words]
        if own:
            bands.append((words, own, total(each.debt.owed for each in own)))
    return render(request, "claims/overpayments.html", {"bands": bands, "title": "Overpayments"})


def _exported(rows: list[Aged]) -> Iterator[list[object]]:
    yield list(HEADINGS)
    for row in rows:
        unit = row.claim.unit
        debt = row.debt
        yield [
            row.band,
            row.debtor,
            unit.policy.number,
            unit.number,
            row.claim.pk,
            debt.noticed_on,
            row.days,
            debt.principal,
            debt.interest,
            debt.costs,
            debt.owed,
        ]
