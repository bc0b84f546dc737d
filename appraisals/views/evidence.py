"""Photographs and documents, consent, and the insured's signature."""

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.http import HttpResponse, HttpResponseNotAllowed, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from appraisals import consents, signatures
from appraisals.forms.evidence import ConsentForm, EvidenceForm, PieceForm, SignatureForm
from appraisals.mirroring import companion_lines
from appraisals.models import Consent, Signature
from appraisals.records import FieldRecords
from policies.book.records import load_file
from policies.formats.uploads import inspect_upload, serve
from policies.models import Unit
from policies.office.access import FIELD_STAFF, Request, allow, unit_to_read, unit_to_work
from policies.web.documents import pdf_response, render_pdf, statements
from policies.web.idempotency import earlier_answer, keep_answer
from policies.web.outbox import sending, why_refused
from policies.web.pages import UNPROCESSABLE, form_page, posted
from policies.web.pieces import ArrivingFile

INSUFFICIENT_STORAGE = 507
OUTDATED = (
    "The signature is kept, but the figures on file are not those that the insured read. "
    "Have them signed again."
)


@allow(*FIELD_STAFF)
def add_evidence(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    form = EvidenceForm(**posted(request))
    done = "" if form.files_follow else "The files are kept with the unit."
    return form_page(
        request,
        form,
        lambda form: form.keep_files(unit, by=request.user, caption=form.cleaned_data["caption"]),
        title="Add photographs or documents",
        subject=unit,
        back=f"{unit.get_absolute_url()}#evidence",
        done=done,
        offline="evidence",
    )


@allow(*FIELD_STAFF)
def add_piece(request: Request, pk: int) -> HttpResponse:
    """Answers how much of the file is here. It becomes evidence only once it is whole."""
    unit = unit_to_work(request, pk)
    if request.method != "POST":
        return HttpResponseNotAllowed(["POST"])
    form = PieceForm(**posted(request))
    if not form.is_valid():
        return JsonResponse({"refusal": why_refused(form)}, status=UNPROCESSABLE)
    data = form.cleaned_data
    receipt = f"file {data['token']}"
    if earlier_answer(request.user, receipt):
        return JsonResponse({"received": data["size"]})
    file = ArrivingFile(request.user, data["token"], data["size"])
    content = data["piece"].read() if data["piece"] else b""
    received = file.add(data["offset"], content)
    if received < file.size:
        return JsonResponse({"received": received})
    try:
        upload = inspect_upload(ContentFile(file.content(), data["name"]))
        form.keep(unit, upload, by=request.user, caption=data["caption"])
    except ValidationError as error:
        if error.code == "storage":
            return JsonResponse({"trouble": error.message}, status=INSUFFICIENT_STORAGE)
        file.clear()
        return JsonResponse({"refusal": error.message}, status=UNPROCESSABLE)
    file.clear()
    keep_answer(request.user, receipt, {"unit": unit.pk})
    return JsonResponse({"received": received})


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
        offline="consent",
    )


@allow(*FIELD_STAFF)
def consent_letter(request: Request, pk: int, consent_id: int) -> HttpResponse:
    consent = get_object_or_404(Consent, line__unit=unit_to_read(request, pk), pk=consent_id)
    return pdf_response(render_pdf(consent.letter), f"consent {consent_id}")


def _page_to_submit_on(unit: Unit) -> str | None:
    """Where the unit has just one claim that is being worked and has an amount."""
    claims = unit.claims.filter(state__in=("open", "returned"), estimate__isnull=False)
    ids = list(claims.values_list("pk", flat=True))
    if len(ids) == 1:
        return reverse("claim-finish", args=ids)
    return None


@allow(*FIELD_STAFF)
def sign(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)
    records = FieldRecords([file])
    signature = Signature(unit=unit, signer=unit.policy.policyholder.name)
    sent = sending(request)

    def save(form: SignatureForm) -> str | None:
        signature.signed_at = sent.made_at
        is_current = signatures.sign(
            file,
            signature,
            shown=request.POST.get("shown", ""),
            by=request.user,
            entries=form.cleaned_data["waiting"],
            may_be_outdated=sent.is_unattended,
        )
        if not is_current:
            form.reply["done"] = ""
            form.tell(OUTDATED)
            return None
        return _page_to_submit_on(unit)

    return form_page(
        request,
        SignatureForm(instance=signature, **posted(request)),
        save,
        title="The insured's signature",
        subject=unit,
        back=unit,
        button="Sign these figures",
        done="The signature is kept with these figures.",
        template="appraisals/sign.html",
        figures=signatures.figures_of(file, records, unit),
        statements=statements(request.office),
        digest=signatures.current_digest(file, records, unit),
        together=[each.pk for each in file.settled_together(unit)],
        companion_lines=companion_lines(file, file.settled_together(unit)),
        offline="signature",
    )
