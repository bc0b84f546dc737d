"""gunicorn --config python:config.gunicorn config.wsgi"""

import os
from typing import Any

from .environment import has_plain_logs
from .logs import JsonFormatter

workers = int(os.environ.get("WEB_CONCURRENCY") or min(os.cpu_count() or 1, 4))
worker_class = "gthread"
threads = 4
preload_app = True
timeout = 120
loglevel = "warning"
control_socket_disable = True


def when_ready(server: Any) -> None:
    """Not sooner, so that a failure to start is told in full."""
    if has_plain_logs():
        return
    for handler in server.log.error_log.handlers:
        handler.setFormatter(JsonFormatter())
