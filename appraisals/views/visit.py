"""The forms of a field visit, which a phone can fill in with no signal."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse

from appraisals.mirroring import companion_units
from appraisals.records import FieldRecords
from appraisals.signatures import current_digest, digest_on_file
from policies.book.records import PolicyFile
from policies.models import Unit
from policies.office.access import Request
from policies.web.outbox import sending
from policies.web.pages import FormT, form_page


def figures_page(
    request: Request,
    file: PolicyFile,
    unit: Unit,
    form: FormT,
    save: Callable[[FormT], Any],
    *,
    records: FieldRecords | None = None,
    **options: Any,
) -> HttpResponse:
    """For a form that can change the figures for which the insured signs.

    The signature may be on the phone already. The entry's receipt therefore notes what it did to
    the figures, which shows later whether anything else changed them. `file` and `records` are
    as the view loaded them, under the policy's lock.
    """

    def save_and_note(form: FormT) -> Any:
        if not sending(request).entry:
            return save(form)
        before = {unit: current_digest(file, records or FieldRecords([file]), unit)}
        before |= {companion: digest_on_file(companion) for companion in companion_units(unit)}
        location = save(form)
        form.reply["figures"] = {
            digest: digest_on_file(affected) for affected, digest in before.items()
        }
        return location

    return form_page(request, form, save_and_note, subject=unit, **options)
