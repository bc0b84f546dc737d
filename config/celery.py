"""The Celery application. The broker holds nothing that the database cannot rebuild."""

import gc
import os
from pathlib import Path
from typing import Any

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("windrow")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@app.on_after_configure.connect
def make_queue_folders(**_: Any) -> None:
    for name, folder in settings.CELERY_BROKER_TRANSPORT_OPTIONS.items():
        if "folder" in name:
            Path(folder).mkdir(parents=True, exist_ok=True)


@signals.setup_logging.connect
def keep_django_logging(**_: Any) -> None:
    """Having a receiver is what stops Celery from replacing the LOGGING setting."""


@signals.worker_process_init.connect
def collect_garbage_less_often(**_: Any) -> None:
    """A batch holds thousands of rows, which the default thresholds scan again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
