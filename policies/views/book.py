"""Policies, with their contracts and written agreements."""

from typing import Any, NamedTuple

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet, prefetch_related_objects
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from policies.book import coverage, underwriting
from policies.book.payees import joint_payees, jointly
from policies.book.records import elections_in_words, grouped, load_file
from policies.formats.states import STATE_CHOICES
from policies.formats.uploads import serve
from policies.forms import book as forms
from policies.forms.payees import AssignmentForm, TransferForm
from policies.models import (
    AcreageLine,
    AcreageRevision,
    Assignment,
    LateReport,
    Misreport,
    Policy,
    Policyholder,
    ProcessorContract,
    Succession,
    Transfer,
    Unit,
    WrittenAgreement,
)
from policies.models.columns import crop_choices
from policies.office.access import (
    EVERYONE,
    Request,
    allow,
    policy_to_edit,
    workable,
)
from policies.office.settings import clock_of
from policies.provisions import CROPS
from policies.web.forms import ConfirmForm
from policies.web.history import history, history_page
from policies.web.lists import Filters, YearFilter, list_page
from policies.web.pages import form_page, posted


class PaperKind(NamedTuple):
    model: Any
    form_class: type[forms.PaperForm]
    title: str


PAPERS = {
    "contracts": PaperKind(ProcessorContract, forms.ContractForm, "Processor contract"),
    "agreements": PaperKind(WrittenAgreement, forms.AgreementForm, "Written agreement"),
    "assignments": PaperKind(Assignment, AssignmentForm, "Assignment of indemnity"),
    "transfers": PaperKind(Transfer, TransferForm, "Transfer of coverage"),
}


class PolicyFilters(Filters):
    q = django_filters.CharFilter(label="Name or policy number", method="search")
    crop = django_filters.ChoiceFilter(choices=crop_choices, label="Crop", empty_label="Any")
    crop_year = YearFilter(label="Crop year")
    state = django_filters.ChoiceFilter(
        "county__state", choices=STATE_CHOICES, label="State", empty_label="Any"
    )

    def search(self, policies: QuerySet[Policy], name: str, text: str) -> QuerySet[Policy]:
        return underwriting.search(policies, text)


class PolicyTable(tables.Table):
    policyholder = tables.Column(
        order_by="policyholder__name", linkify=lambda record: record.get_absolute_url()
    )
    number = tables.Column("Policy")
    crop = tables.Column()
    crop_year = tables.Column()
    county = tables.Column(order_by=("county__state", "county__name"))
    report = tables.Column(
        accessor="pk",
        verbose_name="Loss",
        orderable=False,
        exclude_from_export=True,
    )

    def render_report(self, value: int) -> str:
        button = '<a class="btn btn-sm btn-outline-primary" href="{}">File a notice</a>'
        return format_html(button, reverse("notice-new", args=[value]))

    def before_render(self, request: Request) -> None:
        if request.user.is_administrator:
            self.columns.hide("report")


@allow(*EVERYONE)
def policies(request: Request) -> HttpResponseBase:
    rows = Policy.objects.select_related("policyholder", "county").defer("words", "search")
    return list_page(
        request,
        rows.order_by("-pk"),
        PolicyTable,
        PolicyFilters,
        title="Policies",
        empty=(
            "No policies yet. Start with a policyholder, or have an administrator import the book."
        ),
        actions=[
            ("Add a policyholder", reverse("policyholder-new")),
            ("Policyholders", reverse("policyholders")),
            ("Agents", reverse("agents")),
        ],
    )


@allow(*EVERYONE)
def policy(request: Request, pk: int) -> HttpResponse:
    get_object_or_404(Policy.objects.only("pk"), pk=pk)
    file = load_file(pk)
    prefetch_related_objects(file.units, "adjuster")
    clock = clock_of(file.policy.county)
    revisions = grouped(
        AcreageRevision.objects.filter(unit__policy=pk).select_related("made_by"), "unit_id"
    )
    theirs = workable(request.user, file.units)
    units = [
        {
            "summary": coverage.summarize(file, unit, clock),
            "may_edit": request.user.is_administrator or unit in theirs,
            "may_work": unit in theirs,
            "revisions": revisions[unit.pk],
        }
        for unit in file.units
    ]
    assignments = list(file.policy.assignments.order_by("pk"))
    terms_by_name = {terms.name: terms for terms in map(file.terms, file.all_lines)}
    context = {
        "policy": file.policy,
        "crop": file.crop,
        "planted_label": file.crop.insurability.planted_label,
        "edition": file.crop.edition(file.edition),
        "elections": elections_in_words(file.policy),
        "units": units,
        "may_edit": not units or any(unit["may_edit"] for unit in units),
        "terms": terms_by_name.values(),
        "contracts": [(contract, file.contract_fault(contract)) for contract in file.contracts],
        "agreements": file.agreements,
        "assignments": assignments,
        "transfers": file.policy.transfers.select_related("unit").order_by("pk"),
        "payee": jointly(joint_payees(file.policy, assignments, file.policy.county.today())),
    }
    return render(request, "policies/policy.html", context)


@allow(*EVERYONE)
def new_policy(request: Request, pk: int, crop: str) -> HttpResponse:
    if crop not in CROPS:
        raise Http404
    holder = get_object_or_404(Policyholder, pk=pk)
    instance = Policy(policyholder=holder, crop=crop, crop_year=timezone.localdate().year)

    def save(form: forms.PolicyForm) -> str:
        saved = underwriting.save_policy(form.instance)
        return reverse("unit-new", args=[saved.pk])

    return form_page(
        request,
        forms.PolicyForm(instance=instance, **posted(request)),
        save,
        title=f"Add a policy: {CROPS[crop].name}",
        subject=holder,
        back=holder,
        done="The policy is saved. Now add its first unit.",
    )


@allow(*EVERYONE)
def edit_policy(request: Request, pk: int) -> HttpResponse:
    instance = policy_to_edit(request, pk)
    return form_page(
        request,
        forms.PolicyForm(instance=instance, **posted(request)),
        lambda form: underwriting.save_policy(
            form.instance, corrects_an_error=form.cleaned_data["corrects_an_error"]
        ),
        title=f"Edit policy {instance.number}",
        subject=instance.policyholder,
        back=instance,
        edits=True,
        asks_why=True,
    )


@allow(*EVERYONE)
def renew_policy(request: Request, pk: int) -> HttpResponse:
    instance = policy_to_edit(request, pk)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: underwriting.renew(instance),
        title=f"Renew policy {instance.number} for {instance.crop_year + 1}",
        subject=instance.policyholder,
        lead=(
            "The elections and units carry over. Acreage, contracts and history are entered "
            "afresh. Each field keeps its boundary when it is reported again."
        ),
        back=instance,
        button="Renew",
    )


@allow(*EVERYONE)
def policy_history(request: Request, pk: int) -> HttpResponse:
    instance = get_object_or_404(Policy, pk=pk)
    units = list(instance.units.values_list("pk", flat=True))
    changes = history(
        (Policyholder, {"pgh_obj": instance.policyholder_id}),
        (Policy, {"pgh_obj": pk}),
        (Unit, {"policy": pk}),
        (AcreageLine, {"unit__in": units}),
        (Misreport, {"line__unit__in": units}),
        (LateReport, {"unit__in": units}),
        (ProcessorContract, {"policy": pk}),
        (WrittenAgreement, {"policy": pk}),
        (Assignment, {"policy": pk}),
        (Transfer, {"policy": pk}),
        (Succession, {"policyholder": instance.policyholder_id}),
    )
    return history_page(request, changes, title=f"History of policy {instance}", subject=instance)


@allow(*EVERYONE)
def edit_paper(request: Request, pk: int, kind: str, paper_id: int | None = None) -> HttpResponse:
    instance = policy_to_edit(request, pk)
    model, form_class, title = PAPERS[kind]
    if paper_id:
        paper = get_object_or_404(model, policy=pk, pk=paper_id)
    else:
        paper = model(policy=instance)
    return form_page(
        request,
        form_class(instance=paper, **posted(request)),
        lambda form: underwriting.save_paper(paper, copy=form.cleaned_data["upload"]),
        title=title,
        subject=instance,
        back=instance,
        edits=bool(paper_id),
        asks_why=bool(paper_id),
    )


@allow(*EVERYONE)
def paper_copy(request: Request, pk: int, kind: str, paper_id: int) -> HttpResponseBase:
    paper = get_object_or_404(PAPERS[kind].model, policy=policy_to_edit(request, pk), pk=paper_id)
    return serve(paper.copy, f"{kind}-{paper_id}")
