"""Sending reminders and letters by mail. A message is recorded as sent only after it has been."""

import logging
import math
import smtplib
import ssl
import time
from contextlib import suppress
from datetime import timedelta
from email.utils import make_msgid
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from claims.models import Letter, Mail, Reminder
from policies.web.documents import render_pdf

from . import undelivered

log = logging.getLogger("windrow.outbox")
MOST_LISTED = 100
COMPOSE_LOCK = 0x4D41494C
LONGEST_PAUSE = timedelta(minutes=15)
# These concern one message. Any other failure means that the server is away.
REFUSALS = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)
# Permanent by their first digit, but they mean “sign in first” and “not just now” (RFC 5321).
PASSING_CODES = (530, 552)


def send_waiting(*, seconds: float = math.inf) -> int:
    undelivered.follow_corrected_addresses()
    _compose()
    sent = 0
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        with transaction.atomic():
            waiting = Mail.objects.filter(sent_at=None, next_attempt_at__lte=timezone.now())
            mail = waiting.select_for_update(skip_locked=True).order_by("next_attempt_at").first()
            if mail is None:
                return sent
            error = _attempt(mail)
        if error and not _is_about_the_message(error):
            return sent
        if error is None:
            sent += 1
    return sent


def _compose() -> None:
    waiting = Reminder.objects.filter(mail=None).exclude(email="")
    for address in list(waiting.values_list("email", flat=True).distinct()):
        with transaction.atomic(), connection.cursor() as cursor:
            # Two workers that shared out one person's reminders would make two messages of them.
            cursor.execute(
                "SELECT pg_advisory_xact_lock(%s, hashtext(%s))", [COMPOSE_LOCK, address]
            )
            own = waiting.filter(email=address).select_for_update(skip_locked=True, no_key=True)
            if reminders := list(own.order_by("pk")):
                mail = _message(address, reminders)
                Reminder.objects.filter(pk__in=[each.pk for each in reminders]).update(mail=mail)


def _message(address: str, reminders: list[Reminder]) -> Mail:
    urgent_first = sorted(reminders, key=lambda each: not each.is_urgent)
    parts = []
    for reminder in urgent_first[:MOST_LISTED]:
        part = f"{reminder.subject}\n{reminder.text}"
        if reminder.user_id:  # an insured cannot sign in, and so is sent no link
            part += f"\n{settings.SITE_URL}{reminder.get_absolute_url()}"
        parts.append(part)
    if more := len(reminders) - len(parts):
        parts.append(f"And {more:,} more, at {settings.SITE_URL}{reverse('reminders')}")
    subject = urgent_first[0].subject
    if len(reminders) > 1:
        subject += f", and {len(reminders) - 1:,} more"
    return queue(address, subject, "\n\n".join(parts) + "\n")


def queue(address: str, subject: str, body: str) -> Mail:
    return Mail.objects.create(
        to=address,
        subject=" ".join(subject.split())[:200],
        body=body,
        message_id=make_msgid(domain=urlsplit(settings.SITE_URL).hostname),
        next_attempt_at=timezone.now(),
    )


def _deliver(mail: Mail) -> None:
    server = get_connection()
    headers = {"Message-ID": mail.message_id}
    message = EmailMessage(mail.subject, mail.body, to=[mail.to], headers=headers)
    if letter := Letter.objects.filter(mail=mail).first():
        message.attach("letter.pdf", render_pdf(letter.content), "application/pdf")
    try:
        server.open()
        server.send_messages([message])
    finally:
        # A server that accepts the message and then fails to say goodbye has still accepted it.
        with suppress(OSError):
            server.close()


def _attempt(mail: Mail) -> Exception | None:
    mail.attempts += 1
    try:
        _deliver(mail)
    except Exception as error:  # whatever went wrong, the message must not be forgotten
        log.warning("mail %s was not sent", mail.pk, exc_info=error.with_traceback(None))
        _note_failure(mail, error)
        return error
    mail.sent_at = timezone.now()
    mail.problem = ""
    mail.save(update_fields=["sent_at", "attempts", "problem"])
    if mail.attempts > 1:
        Letter.objects.filter(mail=mail).update(is_to_post=False)
    return None


def _note_failure(mail: Mail, error: Exception) -> None:
    """A permanent refusal is not tried again (RFC 5321 4.2.1)."""
    code = _reply_code(error)
    mail.problem = _in_words(error, code)
    is_permanent = code >= 500 and code not in PASSING_CODES
    if _is_about_the_message(error) and (is_permanent or not code):
        mail.refused_at = timezone.now()
        mail.next_attempt_at = None
        undelivered.tell_of_refusal(mail)
    else:
        pause = timedelta(seconds=settings.SWEEP_SECONDS * 2 ** min(mail.attempts - 1, 12))
        mail.next_attempt_at = timezone.now() + min(pause, LONGEST_PAUSE)
    mail.save(update_fields=["attempts", "next_attempt_at", "refused_at", "problem"])


def _is_about_the_message(error: Exception) -> bool:
    """A certificate that cannot be verified raises a ValueError too."""
    return isinstance(error, REFUSALS) and not isinstance(error, ssl.SSLError)


def _reply_code(error: Exception) -> int:
    """0 if the server gave none."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return min(code for code, _ in error.recipients.values())
    if isinstance(error, smtplib.SMTPResponseException):
        return error.smtp_code
    return 0


def _in_words(error: Exception, code: int) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return f"The mail server refused the address ({code})."
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return f"The mail server refused Windrow's name and password ({code})."
    if isinstance(error, smtplib.SMTPSenderRefused):
        return f"The mail server refused the sender, EMAIL_FROM ({code})."
    if code:
        return f"The mail server refused the message ({code})."
    if isinstance(error, ssl.SSLError):
        return "No secure connection could be made to the mail server."
    if isinstance(error, OSError):
        return "The mail server could not be reached, or hung up."
    return "The message or its address could not be written out."
