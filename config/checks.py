"""What `check --deploy` asks, besides Django's own."""

from typing import Any

from django.conf import settings
from django.core import checks

NO_MAIL = "Reminders are not mailed to anyone, because EMAIL_URL names no mail server."


def has_a_mail_server() -> bool:
    return settings.EMAIL_BACKEND == "django.core.mail.backends.smtp.EmailBackend"


def check_mail(**_: Any) -> list[checks.CheckMessage]:
    hint = "Set it to smtp+tls://user:password@host:587, or the like."
    if has_a_mail_server():
        return []
    return [checks.Warning(NO_MAIL, hint, id="windrow.W001")]
