from datetime import timedelta

from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from .imports import jobs
from .models import FilePiece, Receipt

# Longer than an entry could wait on a phone with no signal.
RECEIPTS_KEPT = timedelta(days=180)
# A phone that comes back later than this sends its file from the start.
PIECES_KEPT = timedelta(days=30)


@shared_task
def run_imports() -> None:
    jobs.run_waiting()


@shared_task
def clear_expired() -> None:
    Receipt.objects.filter(created_at__lt=timezone.now() - RECEIPTS_KEPT).delete()
    FilePiece.objects.filter(received_at__lt=timezone.now() - PIECES_KEPT).delete()
    jobs.clear_old_files()
    call_command("clearsessions")
