"""The insured's signature, bound to the figures that were on the screen."""

import hashlib
import json

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.book.records import PolicyFile
from policies.models import Unit, User
from policies.office.staff import note_work

from . import tables
from .models import Signature
from .records import FieldRecords


def figures_of(file: PolicyFile, records: FieldRecords, unit: Unit) -> list[dict[str, object]]:
    units = file.settled_together(unit)
    blocks = (
        tables.acreage(file, records, units),
        tables.appraisals(file, records, units),
        tables.production(file, records, units),
    )
    return [block for block in blocks if block]


def digest_of(figures: list[dict[str, object]]) -> str:
    return hashlib.sha256(json.dumps(figures, sort_keys=True).encode()).hexdigest()


def latest_signature(
    file: PolicyFile, records: FieldRecords, unit: Unit
) -> tuple[Signature | None, bool]:
    """The last signature, and whether the figures are still those that it was given for."""
    signatures = Signature.objects.filter(unit__in=file.settled_together(unit))
    signature = signatures.defer("figures").order_by("pk").last()
    return signature, bool(
        signature and signature.digest == digest_of(figures_of(file, records, unit))
    )


@transaction.atomic
def sign(file: PolicyFile, signature: Signature, *, shown: str, by: User) -> None:
    signature.figures = figures_of(file, FieldRecords([file]), signature.unit)
    signature.digest, signature.witness = digest_of(signature.figures), by
    if not signature.figures:
        raise ValidationError("The unit has no acreage, appraisal or production to sign for yet.")
    if signature.digest != shown:
        raise ValidationError(
            "The figures changed after this page was opened. Read and sign again."
        )
    signature.save()
    note_work(unit=signature.unit, by=by)
