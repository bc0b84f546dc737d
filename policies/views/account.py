"""Signing in, one-time codes, API tokens, and the first administrator."""

import math
from base64 import b32encode
from datetime import datetime
from http import HTTPStatus
from typing import Any

import django_otp
import segno
from django.conf import settings
from django.contrib import auth
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import views as auth_views
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST
from django_otp.plugins.otp_totp.models import TOTPDevice

from policies.forms.office import CodeForm, FirstAdministratorForm, TokenForm
from policies.models import Office, Role, User
from policies.office import staff
from policies.office.access import EVERYONE, Request, allow, public, shows_a_secret
from policies.provisions.wording import plural
from policies.renamed import SIGN_IN_BACKEND
from policies.web.forms import ConfirmForm, Styled
from policies.web.pages import form_page, posted

WRONG_CODE = "That code is wrong or has been used. Wait for the next one."
SITE = {"site_url": settings.SITE_URL}


class SignInForm(Styled, auth_forms.AuthenticationForm):
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": "That sign-in name and password do not match.",
    }


class ResetForm(Styled, auth_forms.PasswordResetForm):
    def get_users(self, email: str) -> Any:
        return filter(staff.may_sign_in, super().get_users(email))


class NewPasswordForm(Styled, auth_forms.SetPasswordForm):
    @transaction.atomic
    def save(self, commit: bool = True) -> Any:
        staff.revoke_keys(self.user)
        return super().save(commit)


class ChangePasswordForm(Styled, auth_forms.PasswordChangeForm):
    pass


def _needs_first_administrator() -> bool:
    return settings.FIRST_ADMINISTRATOR_PAGE and not User.objects.exists()


@public
def sign_in(request: HttpRequest) -> HttpResponse:
    if _needs_first_administrator():
        return redirect("setup")
    view: Any = auth_views.LoginView.as_view(authentication_form=SignInForm)
    return view(request)


def locked_out(request: HttpRequest, response: Any, credentials: Any = None) -> HttpResponse:
    ends = staff.lockout_ends(staff.attempted_username(request, credentials))
    context = {"wait": _wait_until(ends)}
    page = settings.AXES_LOCKOUT_TEMPLATE
    return render(request, page, context, status=HTTPStatus.TOO_MANY_REQUESTS)


def _wait_until(moment: datetime) -> str:
    """Rounded up, so that it is over when it says."""
    seconds = max(math.ceil((moment - timezone.now()).total_seconds()), 1)
    if seconds < 60:
        return plural(seconds, "second")
    return plural(math.ceil(seconds / 60), "minute")


@public
@transaction.atomic
def first_administrator(request: HttpRequest) -> HttpResponse:
    Office.current()
    office = Office.objects.select_for_update().get()
    if not _needs_first_administrator():
        raise Http404
    form = FirstAdministratorForm(instance=User(role=Role.ADMINISTRATOR), **posted(request))
    if not form.is_valid():
        return render(request, "registration/setup.html", {"form": form})
    office.name = form.cleaned_data["office"]
    office.save()
    auth.login(request, form.save(), SIGN_IN_BACKEND)
    return redirect("home")


@allow(*EVERYONE)
@shows_a_secret
def account(request: Request) -> HttpResponse:
    form = TokenForm(**posted(request))
    secret = None
    if form.is_valid():
        secret = staff.issue_token(user=request.user, name=form.cleaned_data["name"])
        form = TokenForm()
    tokens = request.user.api_tokens.filter(revoked_at=None)
    context = {"form": form, "secret": secret, "tokens": tokens}
    return render(request, "policies/account.html", context)


@allow(*EVERYONE)
@require_POST
def revoke_token(request: Request, pk: int) -> HttpResponse:
    request.user.api_tokens.filter(pk=pk).update(revoked_at=timezone.now())
    return redirect("account")


def _code_form(request: Request, device: TOTPDevice) -> CodeForm:
    """Checked outside the form's transaction, so that a wrong guess still counts."""
    form = CodeForm(**posted(request))
    if not form.is_valid():
        return form
    is_allowed, why_not = device.verify_is_allowed()
    if not is_allowed:
        wait = _wait_until(why_not["locked_until"])
        form.add_error("code", f"After a wrong code there is a pause. Try again in {wait}.")
    elif not device.verify_token(form.cleaned_data["code"].replace(" ", "")):
        form.add_error("code", WRONG_CODE)
    return form


@allow(*EVERYONE, before_code=True)
def one_time_code(request: Request) -> HttpResponse:
    device = TOTPDevice.objects.filter(user=request.user, confirmed=True).first()
    if not device or not request.user.uses_codes:
        return redirect("home")
    wanted = request.GET.get("next", "")
    is_our_page = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return form_page(
        request,
        _code_form(request, device),
        lambda form: django_otp.login(request, device),
        title="Enter your one-time code",
        lead="If your phone is lost, an administrator can turn codes off for you.",
        back=wanted if is_our_page else "home",
        button="Continue",
    )


@allow(*EVERYONE, before_code=True)
@shows_a_secret
def one_time_setup(request: Request) -> HttpResponse:
    user = request.user
    if user.uses_codes:
        return redirect("account")
    TOTPDevice.objects.filter(user=user, confirmed=True).delete()
    device = TOTPDevice.objects.get_or_create(user=user, confirmed=False, name="phone")[0]

    def save(form: CodeForm) -> None:
        device.confirmed = user.uses_codes = True
        device.save()
        user.save(update_fields=["uses_codes"])
        django_otp.login(request, device)

    return form_page(
        request,
        _code_form(request, device),
        save,
        title="Set up one-time codes",
        back="account",
        button="Turn on",
        done="You will be asked for a code each time you sign in.",
        template="policies/one_time_setup.html",
        picture=segno.make(device.config_url).svg_data_uri(scale=5, light="#fff"),
        key=b32encode(device.bin_key).decode(),
    )


@allow(*EVERYONE)
def one_time_stop(request: Request) -> HttpResponse:
    def save(form: ConfirmForm) -> None:
        if request.office.require_one_time_codes:
            raise ValidationError("The office requires one-time codes.")
        request.user.uses_codes = False
        request.user.save(update_fields=["uses_codes"])

    form = ConfirmForm(**posted(request))
    return form_page(
        request, form, save, title="Turn off one-time codes", back="account", button="Turn off"
    )
