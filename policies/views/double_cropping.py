"""The records that prove a policy's double cropping (BP 15(h) and (i))."""

from django.http import HttpResponse
from django.utils.http import url_has_allowed_host_and_scheme

from policies.book import underwriting
from policies.forms.book import DoubleCroppingForm
from policies.office.access import EVERYONE, Request, allow, policy_to_edit
from policies.web.pages import form_page, posted


@allow(*EVERYONE)
def double_cropping(request: Request, pk: int) -> HttpResponse:
    policy = policy_to_edit(request, pk)
    came_from = request.GET.get("next", "")
    is_our_page = url_has_allowed_host_and_scheme(came_from, None)
    back = came_from if is_our_page else policy

    def save(form: DoubleCroppingForm) -> None:
        underwriting.save_elections(policy, form.elections())

    return form_page(
        request,
        DoubleCroppingForm(policy, **posted(request)),
        save,
        title="Double cropping",
        lead="A first crop is paid in full after a second only on the acres that these prove. "
        "Mark each such field as double cropped in its findings.",
        subject=policy,
        back=back,
        done="The double cropping records are saved.",
        edits=True,
        asks_why=True,
    )
