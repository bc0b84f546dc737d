"""Photographs and documents, consent, and the insured's signature."""

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from appraisals import consents, signatures
from appraisals.forms.evidence import ConsentForm, EvidenceForm, SignatureForm
from appraisals.models import Consent, Signature
from appraisals.records import FieldRecords
from policies.book.records import load_file
from policies.formats.uploads import serve
from policies.office.access import FIELD_STAFF, Request, allow, unit_to_read, unit_to_work
from policies.web.documents import pdf_response, render_pdf, statements
from policies.web.pages import form_page, posted


@allow(*FIELD_STAFF)
def add_evidence(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    return form_page(
        request,
        EvidenceForm(**posted(request)),
        lambda form: form.keep_files(unit, by=request.user, caption=form.cleaned_data["caption"]),
        title="Add photographs or documents",
        subject=unit,
        back=f"{unit.get_absolute_url()}#evidence",
        done="The files are kept with the unit.",
        offline=True,
    )


@allow(*FIELD_STAFF)
def evidence_file(request: Request, pk: int, evidence_id: int, part: str) -> HttpResponseBase:
    evidence = get_object_or_404(unit_to_read(request, pk).evidence, pk=evidence_id)
    return serve(getattr(evidence, part), f"evidence-{evidence_id}")


@allow(*FIELD_STAFF)
def give_consent(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)

    def save(form: ConsentForm) -> None:
        practical = form.cleaned_data.get("practical_to_replant", False)
        consents.give_consent(form.instance, practical_to_replant=practical, by=request.user)

    return form_page(
        request,
        ConsentForm(unit, **posted(request)),
        save,
        title="Give written consent",
        subject=unit,
        back=f"{unit.get_absolute_url()}#consents",
        button="Give consent",
        done="Consent is given. Hand the insured its PDF.",
    )


@allow(*FIELD_STAFF)
def consent_letter(request: Request, pk: int, consent_id: int) -> HttpResponse:
    consent = get_object_or_404(Consent, line__unit=unit_to_read(request, pk), pk=consent_id)
    return pdf_response(render_pdf(consent.letter), f"consent {consent_id}")


@allow(*FIELD_STAFF)
def sign(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)
    records = FieldRecords([file])
    signature = Signature(unit=unit, signer=unit.policy.policyholder.name)
    return form_page(
        request,
        SignatureForm(instance=signature, **posted(request)),
        lambda form: signatures.sign(
            file, signature, shown=request.POST.get("shown", ""), by=request.user
        ),
        title="The insured's signature",
        subject=unit,
        back=unit,
        button="Sign these figures",
        done="The signature is kept with these figures.",
        template="appraisals/sign.html",
        figures=signatures.figures_of(file, records, unit),
        statements=statements(request.office),
        digest=signatures.current_digest(file, records, unit),
        offline=True,
    )
