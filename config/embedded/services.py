"""The web server, the worker and beat, started together and stopped together."""

import ctypes
import errno
import os
import select
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import chain

from ..environment import IN_CHECKOUT, PACKAGE_ROOT
from .postgres import EmbeddedPostgres

PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 10
RESTART_PAUSE_SECONDS = 2
SOURCE_PACKAGES = ("config", "policies", "appraisals", "claims")
# The web server of a launcher that was killed holds the port while it finishes its requests.
WEB_GRACE_SECONDS = 3


def listen(port: int) -> socket.socket:
    """Take the port at once, so that a clash is reported before anything else starts."""
    deadline = time.monotonic() + WEB_GRACE_SECONDS + 1
    while True:
        try:
            return socket.create_server(("127.0.0.1", port), backlog=1024)
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def _stop_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


def _end_group(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class Services:
    def __init__(
        self,
        listener: socket.socket,
        environment: dict[str, str],
        database: EmbeddedPostgres | None,
    ) -> None:
        self.listener = listener
        self.database = database
        self.environment = {**os.environ, **environment}
        if IN_CHECKOUT:
            self.environment["PYTHONPATH"] = os.pathsep.join(
                filter(None, [str(PACKAGE_ROOT), os.environ.get("PYTHONPATH")])
            )
        # Celery warns root about pickled tasks, which Windrow does not accept.
        quiet = "ignore:You're running the worker with superuser"
        celery = ["-W", quiet, "-m", "celery", "--quiet", "--app", "config.celery"]
        self.commands = {
            "web server": [
                "-m",
                "gunicorn",
                "--config",
                "python:config.gunicorn",
                "--graceful-timeout",
                str(WEB_GRACE_SECONDS),
                "--bind",
                f"fd://{listener.fileno()}",
                "config.wsgi",
            ],
            "worker": [
                *celery,
                "worker",
                "--pool",
                "threads",
                "--concurrency",
                "3",
                # This pool acknowledges only every two seconds, which would starve its threads.
                "--prefetch-multiplier",
                "8",
                "--without-gossip",
                "--without-mingle",
                "--without-heartbeat",
            ],
            "scheduler": [*celery, "beat"],
        }
        self.processes: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> "Services":
        self._start_all()
        return self

    def __exit__(self, *exception: object) -> None:
        # A second Ctrl-C must not leave the others running.
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN)
        for process in self.processes.values():
            process.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        for process in self.processes.values():
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(deadline - time.monotonic(), 0))
            _end_group(process)

    def _start_all(self) -> None:
        for name in self.commands:
            self._start(name)

    def _start(self, name: str) -> None:
        sockets = [self.listener.fileno()] if name == "web server" else []
        self.processes[name] = subprocess.Popen(
            [sys.executable, "-P", *self.commands[name]],
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,  # banners; the logs go to stderr
            pass_fds=sockets,
            start_new_session=True,
            preexec_fn=_stop_with_parent,
        )

    def await_first_answer(self) -> bool:
        with socket.create_connection(self.listener.getsockname()) as probe:
            probe.sendall(b"HEAD /static/windrow/icon.svg HTTP/1.0\r\nHost: 127.0.0.1\r\n\r\n")
            while not select.select([probe], [], [], 0.1)[0]:
                if self.processes["web server"].poll() is not None:
                    return False
            return probe.recv(4096).startswith(b"HTTP/")

    def keep_running(self, report: Callable[[str], None]) -> None:
        while True:
            time.sleep(RESTART_PAUSE_SECONDS)
            if self.database and not self.database.process():
                report("The database stopped. Starting it again.")
                self.database.restart()
            for name, process in self.processes.items():
                if process.poll() is not None:
                    report(f"The {name} stopped (status {process.returncode}). Starting it again.")
                    _end_group(process)
                    self._start(name)

    def keep_reloading(self, report: Callable[[str], None]) -> None:
        """The port stays open meanwhile, so a browser waits for the new code and sees no error."""
        from watchfiles import PythonFilter, watch

        folders = [PACKAGE_ROOT / package for package in SOURCE_PACKAGES]
        watcher = watch(
            *folders, watch_filter=PythonFilter(), rust_timeout=200, yield_on_timeout=True
        )
        first = next(watcher)  # nothing is watched until it is asked once
        report("Watching the code for changes.")
        for changes in filter(None, chain([first], watcher)):
            files = sorted({os.path.relpath(file, PACKAGE_ROOT) for _, file in changes})
            for process in self.processes.values():
                _end_group(process)
            report(f"Reloading for {', '.join(files)}")
            self._start_all()
