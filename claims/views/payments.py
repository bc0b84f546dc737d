"""Paying: one claim, many in a run, and the registers of what was paid."""

from typing import Any

import django_tables2 as tables
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import Abs
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from claims.accounts import letters, payments, posting, runs
from claims.accounts.entries import Account
from claims.accounts.plans import Order, Plan
from claims.accounts.vouchers import Act, Item
from claims.forms import accounts as forms
from claims.models import Payment, PaymentRun, Posting
from claims.visibility import catch_up, claims_of
from policies.formats.spreadsheets import FORMATS, download
from policies.models import Role
from policies.office.access import Request, allow
from policies.provisions.basic.numbers import total
from policies.provisions.wording import day, dollars, plural
from policies.web.forms import ReasonForm
from policies.web.lists import MINOR, DayColumn, MoneyColumn, list_page
from policies.web.pages import form_page, posted, question

from . import debts
from .claims import claim_on_account, find_claim
from .lists import MINOR_UNBROKEN, UNBROKEN, DayFilter, OfUnits, choice_filter

PREVIEW = ("preview", "Work it out again")
RECENT_RUNS = 10


def _as_typed(request: Request) -> dict[str, Any]:
    """A preview shows the form again, and checks none of it."""
    if PREVIEW[0] in request.POST:
        return {"initial": request.POST.dict()}
    return posted(request)


@allow(Role.SUPERVISOR)
def record_payment(request: Request, pk: int, payment_id: int) -> HttpResponse:
    claim = claim_on_account(request, pk)
    if get_object_or_404(claim.payments, pk=payment_id).amount < 0:
        return debts.repayment_page(request, claim)
    usual = Plan(Account.of(claim), claim, Order(claim.unit.policy.county.today()))
    plan = usual
    payment_form = forms.PaymentForm(usual, **posted(request))
    if payment_form.is_valid():
        plan = Plan(Account.of(claim), claim, payment_form.order())
        payment_form = forms.PaymentForm(usual, **_as_typed(request))

    def save(form: forms.PaymentForm) -> None:
        shown = request.POST.get("shown", "")
        references = form.references()
        made = payments.pay(
            claim, form.order(), references=references, by=request.user, shown=shown
        )
        question(request, payments.slips_in(made))

    return form_page(
        request,
        payment_form,
        save,
        title="Record the payment",
        subject=claim,
        back=claim,
        button="Record",
        other_button=PREVIEW,
        done="The payment is recorded.",
        template="claims/payment.html",
        plan=plan,
    )


@allow(Role.SUPERVISOR)
def postpone_payment(request: Request, pk: int, payment_id: int) -> HttpResponse:
    payment = get_object_or_404(find_claim(request, pk).payments, pk=payment_id)
    return form_page(
        request,
        forms.AwardForm(initial={"award_on": payment.award_on}, **posted(request)),
        lambda form: payments.postpone(payment, **form.cleaned_data),
        title="Count the 30 days from a later event",
        lead="Under BP 14(f), payment is due 30 days after the latest of these and the agreement.",
        subject=payment.claim,
        back=payment.claim,
    )


@allow(Role.SUPERVISOR)
def tell_of_delay(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk)
    return form_page(
        request,
        forms.DelayForm(**posted(request)),
        lambda form: letters.tell_of_delay(claim, by=request.user, **form.cleaned_data),
        title="Tell the insured of a delay",
        lead="If we cannot pay within the 30 days, we must say so within them (BP 14(g)).",
        subject=claim,
        back=claim,
        button="Write the letter",
    )


@allow(Role.SUPERVISOR)
def reverse_posting(request: Request, pk: int, posting_id: int) -> HttpResponse:
    claim = claim_on_account(request, pk)
    touching = Posting.objects.filter(Q(claim=claim) | Q(entries__claim=claim)).distinct()
    wrong = get_object_or_404(touching, pk=posting_id)

    def save(form: ReasonForm) -> None:
        posting.reverse(wrong, reason=form.cleaned_data["reason"], by=request.user)

    return form_page(
        request,
        ReasonForm(**posted(request)),
        save,
        title=f"Reverse the {wrong.get_act_display().lower()} of {day(wrong.on)}",
        lead="For one recorded wrongly, or a check that was lost or stopped. Both it and its "
        "reversal stay on the account, and it can then be recorded afresh.",
        subject=claim,
        back=claim,
        button="Reverse",
        done="It is reversed.",
        template="claims/reversal.html",
        posting=wrong,
    )


@allow(Role.SUPERVISOR)
def new_run(request: Request) -> HttpResponse:
    catch_up(request.user)
    own = claims_of(request.user).select_related("unit__policy").order_by("state_since", "pk")
    payable = list(own.filter(balance__gt=0)[: runs.MOST_IN_A_RUN])
    picks = {
        int(pick) for pick in request.POST.getlist("pick") if pick.isdecimal() and len(pick) < 18
    }
    picked = list(own.filter(pk__in=picks, days_to_settle__isnull=False)[: runs.MOST_IN_A_RUN])
    typed = forms.RunForm(**posted(request))
    typed.is_valid()
    paid_on = getattr(typed, "cleaned_data", {}).get("paid_on") or timezone.localdate()
    # Those that are ticked come first, since an offset falls on the first claim that can bear it.
    in_order = sorted(payable, key=lambda claim: claim not in picked)
    plans = runs.plans_for(in_order, paid_on)

    def save(form: forms.RunForm) -> PaymentRun:
        if not picked or len(picked) < len(picks):
            raise ValidationError("Tick one or more of the claims that are listed.")
        shown = request.POST.get("shown", "").split()
        run, made = runs.pay_many(picked, by=request.user, shown=shown, **form.cleaned_data)
        question(request, (slip for plan in made for slip in payments.slips_in(plan)))
        return run

    if request.method == "POST":
        ticked = picks
    else:
        ticked = {claim.pk for claim in payable}
    return form_page(
        request,
        forms.RunForm(**(_as_typed(request) or {"initial": {"paid_on": paid_on}})),
        save,
        title="Pay many claims",
        back="payments",
        button="Record these payments",
        other_button=PREVIEW,
        done="The run is recorded.",
        template="claims/run_form.html",
        plans=[each for each in plans if runs.is_plain(each)],
        apart=[each for each in plans if not runs.is_plain(each)],
        picks=ticked,
        is_cut_short=len(payable) == runs.MOST_IN_A_RUN,
        runs=_runs_of(request).order_by("-pk")[:RECENT_RUNS],
    )


def _runs_of(request: Request) -> QuerySet[PaymentRun]:
    postings = Posting.objects.filter(claim__in=claims_of(request.user)).exclude(run=None)
    return PaymentRun.objects.filter(pk__in=postings.values("run")).select_related("made_by")


@allow(Role.SUPERVISOR)
def run_page(request: Request, pk: int) -> HttpResponseBase:
    run = get_object_or_404(PaymentRun, pk=pk)
    postings = run.postings.all()
    if run.made_by != request.user:
        postings = postings.filter(claim__in=claims_of(request.user))
    if not postings.exists():
        raise Http404
    checks = runs.checks_among(postings)
    kind = request.GET.get("export", "")
    if kind in FORMATS:
        return download(runs.as_rows(checks), f"payment-run-{pk}", kind)
    in_all = dollars(total(each.cash for each in checks))
    summary = f"{plural(len(checks), 'check')} of {day(run.paid_on)}, for {in_all} in all."
    return render(request, "claims/run.html", {"run": run, "checks": checks, "summary": summary})


class PaymentFilters(OfUnits):
    policy_path = "claim__unit__policy"
    unpaid = choice_filter(
        "State", [("True", "Not yet paid"), ("False", "Paid")], method="is_unpaid"
    )
    since = DayFilter("paid_on", "gte", label="Paid from")
    until = DayFilter("paid_on", "lte", label="Paid until")

    def is_unpaid(self, rows: QuerySet[Payment], name: str, answer: str) -> QuerySet[Payment]:
        return rows.filter(paid_on__isnull=answer == "True")


class PaymentTable(tables.Table):
    payee = tables.Column(linkify=lambda record: record.claim.get_absolute_url())
    claim_id = tables.Column("Claim")
    policy = tables.Column("Policy", accessor="claim__unit__policy__number", attrs=MINOR_UNBROKEN)
    unit = tables.Column("Unit", accessor="claim__unit__number", attrs=MINOR_UNBROKEN)
    agreed_on = DayColumn()
    premium_offset = MoneyColumn()
    amount = MoneyColumn()
    interest = MoneyColumn()
    total = MoneyColumn(orderable=False)
    paid_on = DayColumn(default="Not yet")
    reference = tables.Column("Reference", attrs=UNBROKEN)
    balance = MoneyColumn("Claim's balance", accessor="claim__balance")


@allow(Role.SUPERVISOR)
def register(request: Request) -> HttpResponseBase:
    rows = Payment.objects.filter(claim__in=claims_of(request.user))
    return list_page(
        request,
        rows.select_related("claim__unit__policy").order_by("-pk"),
        PaymentTable,
        PaymentFilters,
        title="Payment register",
        empty="No payments yet. Approving a claim puts its payment here.",
        template="claims/money_list.html",
        lead="A row for each approval. A claim is paid its balance, after corrections and offsets.",
    )


class CheckFilters(OfUnits):
    policy_path = "claim__unit__policy"
    act = choice_filter("Kind", [(each.value, each.label) for each in (Act.PAYMENT, Act.REPAYMENT)])
    since = DayFilter("on", "gte", label="From")
    until = DayFilter("on", "lte", label="Until")


class CheckTable(tables.Table):
    on = DayColumn("Date")
    act = tables.Column("Kind")
    reference = tables.Column("Number", linkify=lambda record: record.claim.get_absolute_url())
    payee = tables.Column()
    insured = tables.Column("Insured", accessor="policyholder__name", attrs=MINOR)
    claim_id = tables.Column("Claim")
    cash = MoneyColumn("Amount")
    reversed_on = DayColumn("Reversed on", accessor="reversal__on")


@allow(Role.SUPERVISOR)
def checks(request: Request) -> HttpResponseBase:
    rows = Posting.objects.filter(
        claim__in=claims_of(request.user), act__in=(Act.PAYMENT, Act.REPAYMENT)
    )
    cash = Abs(Sum("entries__amount", filter=Q(entries__item__in=(Item.PAID, Item.REPAID))))
    return list_page(
        request,
        rows.annotate(cash=cash)
        .select_related("claim", "policyholder", "reversal")
        .order_by("-pk"),
        CheckTable,
        CheckFilters,
        title="Checks and receipts",
        empty="Nothing has been paid or repaid yet.",
        template="claims/money_list.html",
    )
