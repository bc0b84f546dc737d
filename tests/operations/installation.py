"""One installation of Windrow in a temporary folder, and the processes that a test runs on it."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import requests
import time_machine
from django.conf import settings
from django.db import connection, connections

from config.embedded.postgres import SUPERUSER, EmbeddedPostgres
from tests.pages import filled

from .servers import answers, free_port
from .waiting import PATIENCE, until

ROOT = Path(__file__).resolve().parents[2]
MANAGE = (sys.executable, ROOT / "manage.py")
CELERY = (sys.executable, "-m", "celery", "--quiet", "--app", "config.celery")
INHERITED = ("PATH", "HOME", "LANG", "LD_LIBRARY_PATH", "TMPDIR")


def is_postgres(process):
    return process.info["name"] == "postgres"


class Browser(requests.Session):
    def __init__(self, address):
        super().__init__()
        self.address = address
        self.trust_env = False
        self.headers["Connection"] = "close"

    def request(self, method, url, **options):
        return super().request(method, self.address + url, timeout=PATIENCE, **options)

    def fill(self, url, **typed):
        return filled(self.get(url), **typed)

    def send_form(self, url, files=None, **typed):
        return self.post(url, self.fill(url, **typed), files=files)

    def sign_in(self, username, password):
        page = self.get("/sign-in/")
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
        form = {"csrfmiddlewaretoken": token, "username": username, "password": password}
        return not self.post("/sign-in/", form).url.endswith("/sign-in/")


class Process(subprocess.Popen):
    """A command in a group of its own, as a terminal runs it, with what it prints in a file."""

    def __init__(self, command, log, **options):
        self.log = log
        with log.open("w") as output:
            super().__init__(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                # Under nohup, the tests would hand down their deafness to a hang-up.
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
                **options,
            )

    @property
    def output(self):
        return self.log.read_text()

    @property
    def records(self):
        return [json.loads(line) for line in self.output.split("\n")[:-1] if line[:1] == "{"]

    def finish(self):
        return self.wait(PATIENCE)

    def await_condition(self, condition, what):
        until(lambda: self.poll() is not None or condition(), what)
        assert self.poll() is None, self.output

    def press_ctrl_c(self):
        os.killpg(self.pid, signal.SIGINT)
        return self.finish()

    def crash(self):
        os.killpg(self.pid, signal.SIGKILL)
        self.wait()


class Site:
    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.folder = folder.resolve()
        self.data = folder.resolve() / "office data"
        self.database = EmbeddedPostgres(self.data)
        self.port = free_port()
        self.started = []
        self.env = {name: os.environ[name] for name in INHERITED if name in os.environ} | {
            "PYTHONPATH": str(ROOT),
            "PORT": str(self.port),
            "WINDROW_DATA": str(self.data),
            "WINDROW_SWEEP_SECONDS": "0.5",
            "WEB_CONCURRENCY": "1",
            "AWS_EC2_METADATA_DISABLED": "true",
        }

    def copy_data(self, source):
        subprocess.run(["cp", "-a", source, self.data], check=True)  # which keeps the owners

    def set_clock(self, moment):
        """For the processes started from now on. Their clocks run on from there."""
        real = time_machine.escape_hatch.time if time_machine.escape_hatch.is_travelling() else time
        self.env["DJANGO_SETTINGS_MODULE"] = "tests.operations.shifted"
        self.env["WINDROW_TEST_SHIFT"] = str(moment.timestamp() - real.time())

    # Processes

    def start(self, *command, **env):
        log = self.folder / f"{len(self.started)}.log"
        self.started.append(Process(command, log, cwd=self.folder, env=self.env | env))
        return self.started[-1]

    def manage(self, *arguments, status=0, **env):
        process = self.start(*MANAGE, *arguments, **env)
        assert process.finish() == status, process.output
        return process.output

    def up(self, *arguments, **env):
        return self.await_up(self.start(*MANAGE, "up", *arguments, **env))

    def await_up(self, launcher):
        launcher.await_condition(lambda: "Ctrl-C stops" in launcher.output, "the launcher")
        return launcher

    def web(self, **env):
        gunicorn = (sys.executable, "-m", "gunicorn", "--config", "python:config.gunicorn")
        until(lambda: not answers(self.port), "the last web server to go")
        server = self.start(*gunicorn, "--bind", f"127.0.0.1:{self.port}", "config.wsgi", **env)
        server.await_condition(lambda: answers(self.port), "the web server")
        return server

    def worker(self, concurrency=1):
        alone = ("--without-gossip", "--without-mingle", "--without-heartbeat")
        return self.start(*CELERY, "worker", "--concurrency", str(concurrency), *alone)

    def beat(self):
        return self.start(*CELERY, "beat")

    def processes(self):
        """All that this site's commands have started: nothing else works in its folder."""
        return [
            process
            for process in psutil.process_iter(["cwd", "name"])
            if Path(process.info["cwd"] or "/").is_relative_to(self.folder)
        ]

    def crash(self, among=lambda process: True):
        def all_gone():
            left = list(filter(among, self.processes()))
            for process in left:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            return not left

        until(all_gone, "the processes to die")

    def crash_database(self):
        """All are frozen first, so that none can finish a write while the others die."""
        server = self.database.process()
        server.suspend()
        for process in server.children():
            with suppress(psutil.NoSuchProcess):
                process.suspend()
        self.crash(is_postgres)
        connection.close()

    def remove(self):
        self.crash(lambda process: not is_postgres(process))
        for process in self.started:
            process.wait()
            print(f"--- {process.args}\n{process.output[-6000:]}")  # shown if the test failed
        self.database.stop()
        shutil.rmtree(self.database.socket_folder, ignore_errors=True)
        shutil.rmtree(self.data, ignore_errors=True)

    def browser(self, client=None):
        """Signed in as the user of a Django test client, if one is given."""
        browser = Browser(f"http://127.0.0.1:{self.port}")
        if client:
            name = settings.SESSION_COOKIE_NAME
            browser.cookies.set(name, client.cookies[name].value)
        return browser

    # The database

    @contextmanager
    def as_default_database(self):
        """The test's own queries go to this site, whatever database the rest of the suite has."""
        usual = connections["default"]
        own = {"NAME": "windrow", "USER": SUPERUSER, "PASSWORD": "", "PORT": 5432}
        own["HOST"] = str(self.database.socket_folder)
        with self.database.running("windrow"):
            connections["default"] = type(usual)({**usual.settings_dict, **own}, "default")
            try:
                yield
            finally:
                connection.close()
                connections["default"] = usual

    def connect(self, **options):
        host = str(self.database.socket_folder)
        return psycopg.connect(host=host, port=5432, user=SUPERUSER, dbname="windrow", **options)

    def ask(self, query, *values):
        with self.connect(autocommit=True) as own:
            cursor = own.execute(query, values or None)
            return [row[0] for row in cursor] if cursor.description else None

    @contextmanager
    def barrier(self, model):
        """Stops whoever writes to a table. Yields a function that waits for them to arrive."""
        table = model._meta.db_table
        arrived = []
        waiting = "SELECT pid FROM pg_locks WHERE NOT granted AND relation = %s::regclass"

        def await_writers(count=1):
            until(lambda: len(self.ask(waiting, table)) >= count, f"a write to {table}")
            arrived.extend(self.ask(waiting, table))

        def arrivals_are_done():
            busy = "SELECT pid FROM pg_locks WHERE locktype = 'transactionid' AND pid = ANY(%s)"
            return not self.ask(busy, arrived)

        holder = self.connect()
        try:
            holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield await_writers
        finally:
            holder.close()
        if self.database.process():
            until(arrivals_are_done, "the stopped transactions to end")
