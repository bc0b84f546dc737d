"""gunicorn --config python:config.gunicorn config.wsgi"""

import os

workers = int(os.environ.get("WEB_CONCURRENCY", min(os.cpu_count() or 1, 4)))
worker_class = "gthread"
threads = 4
timeout = 120
graceful_timeout = 3
loglevel = "warning"
control_socket_disable = True
