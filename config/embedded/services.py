"""The web server, the worker and beat, started together and stopped together."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from ..environment import PACKAGE_ROOT

PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 10
RESTART_PAUSE_SECONDS = 2


def listen(port: int) -> socket.socket:
    """Take the port at once, so that a clash is reported before anything else starts."""
    return socket.create_server(("127.0.0.1", port), backlog=1024)


def _stop_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


class Services:
    def __init__(self, listener: socket.socket, environment: dict[str, str]) -> None:
        self.listener = listener
        self.environment = {**os.environ, **environment}
        self.environment["PYTHONPATH"] = os.pathsep.join(
            filter(None, [str(PACKAGE_ROOT), os.environ.get("PYTHONPATH")])
        )
        celery = ["celery", "--quiet", "--app", "config.celery"]
        self.commands = {
            "web server": [
                *("gunicorn", "--config", "python:config.gunicorn"),
                *("--bind", f"fd://{listener.fileno()}", "config.wsgi"),
            ],
            "worker": [
                *(*celery, "worker", "--pool", "threads", "--concurrency", "3"),
                *("--without-gossip", "--without-mingle", "--without-heartbeat"),
            ],
            "scheduler": [*celery, "beat"],
        }
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> "Services":
        for name in self.commands:
            self._start(name)
        return self

    def __exit__(self, *exception: object) -> None:
        # A second Ctrl-C must not leave the others running.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        for process in self.processes.values():
            process.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        for process in self.processes.values():
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(deadline - time.monotonic(), 0))
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def _start(self, name: str) -> None:
        self.processes[name] = subprocess.Popen(
            [sys.executable, "-P", "-m", *self.commands[name]],
            env=self.environment,
            stdin=subprocess.DEVNULL,
            pass_fds=[self.listener.fileno()] if name == "web server" else [],
            start_new_session=True,
            preexec_fn=_stop_with_parent,
        )

    def keep_running(self, report: Callable[[str], None]) -> None:
        while True:
            time.sleep(RESTART_PAUSE_SECONDS)
            for name, process in self.processes.items():
                if process.poll() is not None:
                    report(f"The {name} stopped (status {process.returncode}). Starting it again.")
                    self._start(name)
