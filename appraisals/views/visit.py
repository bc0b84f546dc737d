"""The forms of a field visit, which a phone can fill in with no signal."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse

from appraisals.mirroring import companion_units
from appraisals.signatures import digest_on_file
from policies.models import Unit
from policies.office.access import Request
from policies.web.outbox import sending
from policies.web.pages import FormT, form_page


def figures_page(
    request: Request,
    unit: Unit,
    form: FormT,
    save: Callable[[FormT], Any],
    **options: Any,
) -> HttpResponse:
    """For a form that can change the figures for which the insured signs.

    The signature may be on the phone already. The entry's receipt therefore notes what it did to
    the figures, which shows later whether anything else changed them.
    """

    def save_and_note(form: FormT) -> Any:
        if not sending(request).entry:
            return save(form)
        before = {affected: digest_on_file(affected) for affected in (unit, *companion_units(unit))}
        location = save(form)
        form.reply["figures"] = {
            digest: digest_on_file(affected) for affected, digest in before.items()
        }
        return location

    return form_page(request, form, save_and_note, subject=unit, **options)
