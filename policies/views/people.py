"""Policyholders and agents."""

import django_filters
import django_tables2 as tables
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from policies.book import payees, underwriting
from policies.forms import book as forms
from policies.forms.payees import SuccessionForm
from policies.models import Agent, Policyholder, Succession
from policies.office import staff
from policies.office.access import EVERYONE, FIELD_STAFF, Request, allow
from policies.provisions import CROPS
from policies.web.forms import ConfirmForm, ReasonForm
from policies.web.lists import Filters, list_page
from policies.web.pages import editable, form_page, posted


class NameFilters(Filters):
    q = django_filters.CharFilter("name", "icontains", label="Name")


class ContactTable(tables.Table):
    name = tables.Column(linkify=True)
    phone = tables.Column(orderable=False)
    email = tables.Column(orderable=False)


@allow(*EVERYONE)
def policyholders(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        Policyholder.objects.order_by("name", "pk"),
        ContactTable,
        NameFilters,
        title="Policyholders",
        empty="No policyholders yet. Add the first one.",
        actions=[("Add a policyholder", reverse("policyholder-new"))],
    )


@allow(*EVERYONE)
def agents(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        Agent.objects.all(),
        ContactTable,
        NameFilters,
        title="Agents",
        empty="No agents yet. Add one, and policies can then name their agent.",
        actions=[("Add an agent", reverse("agent-new"))],
    )


@allow(*EVERYONE)
def edit_agent(request: Request, pk: int | None = None) -> HttpResponse:
    if pk:
        agent = editable(request, Agent.objects.all(), pk)
        title = "Edit the agent"
    else:
        agent = None
        title = "Add an agent"

    def save(form: forms.AgentForm) -> None:
        form.save()

    return form_page(
        request,
        forms.AgentForm(instance=agent, **posted(request)),
        save,
        title=title,
        back="agents",
        edits=bool(pk),
    )


@allow(*EVERYONE)
def policyholder(request: Request, pk: int) -> HttpResponse:
    holder = get_object_or_404(Policyholder, pk=pk)
    context = {
        "holder": holder,
        "policies": holder.policies.select_related("county").order_by("-crop_year", "crop"),
        "conflicts": holder.conflicts.select_related("user"),
        "crops": CROPS.values(),
    }
    return render(request, "policies/policyholder.html", context)


@allow(*EVERYONE)
def edit_policyholder(request: Request, pk: int | None = None) -> HttpResponse:
    if pk:
        holder = editable(request, Policyholder.objects.all(), pk)
        title = "Edit the policyholder"
    else:
        holder = None
        title = "Add a policyholder"
    return form_page(
        request,
        forms.PolicyholderForm(instance=holder, **posted(request)),
        lambda form: underwriting.save_policyholder(form.instance),
        title=title,
        back=holder or "policies",
        edits=bool(pk),
        asks_why=bool(pk),
    )


@allow(*FIELD_STAFF)
def declare_conflict(request: Request, pk: int) -> HttpResponse:
    holder = get_object_or_404(Policyholder, pk=pk)
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda form: staff.declare_conflict(
            user=request.user, policyholder=holder, reason=form.cleaned_data["reason"][:300]
        ),
        title="Declare a conflict of interest",
        subject=holder,
        lead="You will be taken off this policyholder's units and cannot review their claims. "
        "Their claims will need a second review.",
        back=holder,
        button="Declare",
    )


@allow(*EVERYONE)
def edit_succession(request: Request, pk: int) -> HttpResponse:
    holder = editable(request, Policyholder.objects.all(), pk)
    succession = holder.successor
    link = None
    if succession:
        link = ("It was entered in error: remove it", reverse("succession-remove", args=[pk]))
    return form_page(
        request,
        SuccessionForm(instance=succession or Succession(policyholder_id=pk), **posted(request)),
        lambda form: payees.save_succession(form.instance),
        title="A successor to the insured",
        lead="Payments and letters go to the successor from this day on (BP 2(g)).",
        link=link,
        subject=holder,
        back=holder,
        edits=bool(succession),
        asks_why=True,
    )


@allow(*EVERYONE)
def remove_succession(request: Request, pk: int) -> HttpResponse:
    succession = get_object_or_404(Succession, policyholder=pk)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: payees.remove_succession(succession),
        title="Remove the successor",
        subject=succession.policyholder,
        back=succession.policyholder,
        button="Remove",
        asks_why=True,
    )
