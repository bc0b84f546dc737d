import errno
import os
import signal
import socket
import sys
from argparse import ArgumentParser
from contextlib import suppress
from http.client import HTTPConnection
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import OperationalError, connection

from config import demo, environment
from config.embedded.services import Services, listen
from config.schema import migrate_if_needed
from policies.models import Office, User


class Command(BaseCommand):
    help = "Run the whole application on this machine: web server, worker and scheduler."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="open the made-up demo office")
        parser.add_argument("--port", default=os.environ.get("PORT", "8000"), help="or set PORT")

    def handle(self, *args: Any, port: str, **options: Any) -> None:
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: sys.exit(0))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with self._listen(port) as listener, suppress(KeyboardInterrupt):
            port_number = listener.getsockname()[1]
            address = f"http://127.0.0.1:{port_number}"
            self._prepare_office()
            needs_administrator = not User.objects.exists()
            connection.close()
            site = {"WINDROW_URL": os.environ.get("WINDROW_URL", address), "WINDROW_SETUP": "1"}
            with Services(listener, site) as services:
                self._await_first_answer(port_number)
                self._announce(address, needs_administrator=needs_administrator)
                services.keep_running(self.stderr.write)

    def _listen(self, port: str) -> socket.socket:
        try:
            return listen(int(port))
        except (ValueError, OverflowError):
            raise CommandError(f"PORT must be a number up to 65535, not {port!r}.") from None
        except OSError as error:
            reason = "is already in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
            raise CommandError(
                f"Port {port} {reason}. Choose another one, such as PORT={int(port) + 1}."
            ) from None

    def _prepare_office(self) -> None:
        try:
            migrate_if_needed()
        except OperationalError as error:
            raise CommandError(f"The database cannot be reached: {error}") from None
        holds_demo = Office.current().is_demo
        if holds_demo and not settings.DEMO:
            raise CommandError("This database holds the demo. Use --demo, or another database.")
        if settings.DEMO and not holds_demo:
            if demo.office_is_in_use():
                raise CommandError("This database holds a real office, so the demo is not loaded.")
            self.stdout.write("Making the demo office…")
            demo.load()

    def _await_first_answer(self, port: int) -> None:
        probe = HTTPConnection("127.0.0.1", port, timeout=90)
        try:
            probe.request("GET", "/static/windrow/icon.svg")
            probe.getresponse().read()
        except OSError as error:
            raise CommandError(f"The web server did not start: {error}") from None
        finally:
            probe.close()

    def _announce(self, address: str, *, needs_administrator: bool) -> None:
        lines = ["", f"Windrow is running at {address}/", ""]
        if settings.DEMO:
            lines.append("Everything in the demo is made up. Sign in as:")
            lines += [f"  {name:<14} password: {demo.PASSWORD}" for name in demo.SIGN_INS]
        elif needs_administrator:
            lines.append(f"Create the first administrator at {address}/setup/")
        lines += ["", f"Data is kept in {environment.data_folder()}. Ctrl-C stops everything."]
        self.stdout.write("\n".join(lines))
        self.stdout.flush()
