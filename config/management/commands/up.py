import errno
import os
import socket
from argparse import ArgumentParser
from importlib.util import find_spec
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import connection

from config import demo, environment
from config.embedded.postgres import EmbeddedPostgres
from config.embedded.services import Services, listen
from config.schema import is_up_to_date, migrate_if_needed
from policies.models import Office, User


class Command(BaseCommand):
    help = "Run the whole application on this machine: web server, worker and scheduler."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.allow_abbrev = False  # --demo is read before Django starts
        parser.add_argument("--demo", action="store_true", help="open the made-up demo office")
        parser.add_argument("--port", default=os.environ.get("PORT") or "8000", help="or set PORT")
        parser.add_argument("--reload", action="store_true", help="restart when the code changes")

    def handle(self, *args: Any, port: str, reload: bool, **options: Any) -> None:
        if reload and not find_spec("watchfiles"):
            raise CommandError("--reload needs the watchfiles package, which `make dev` installs.")
        with self._listen(port) as listener:
            address = f"http://127.0.0.1:{listener.getsockname()[1]}"
            self._prepare_office()
            needs_administrator = not User.objects.exists()
            connection.close()
            site = {"WINDROW_URL": os.environ.get("WINDROW_URL") or address, "WINDROW_SETUP": "1"}
            database = None
            if not os.environ.get("DATABASE_URL"):
                database = EmbeddedPostgres(environment.data_folder())
            with Services(listener, site, database) as services:
                if not services.await_first_answer():
                    raise CommandError("The web server did not start.")
                self._announce(address, needs_administrator=needs_administrator)
                if reload:
                    services.keep_reloading(self._say)
                else:
                    services.keep_running(self.stderr.write)

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()

    def _listen(self, port: str) -> socket.socket:
        if not port.isdecimal() or int(port) > 65535:
            raise CommandError(f"PORT must be a number up to 65535, not {port!r}.")
        try:
            return listen(int(port))
        except OSError as error:
            reason = "is already in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
            other = int(port) + 1 if 1024 <= int(port) < 65535 else 8000
            raise CommandError(
                f"Port {port} {reason}. Choose another one, such as PORT={other}."
            ) from None

    def _prepare_office(self) -> None:
        if not is_up_to_date():
            self._say("Preparing the database…")
            migrate_if_needed()
        holds_demo = Office.current().is_demo
        if holds_demo and not settings.DEMO:
            raise CommandError("This database holds the demo. Use --demo, or another database.")
        if settings.DEMO and not holds_demo:
            if demo.office_is_in_use():
                raise CommandError("This database holds a real office, so the demo is not loaded.")
            self._say("Making the demo office…")
            demo.load()

    def _announce(self, address: str, *, needs_administrator: bool) -> None:
        lines = ["", f"Windrow is running at {address}/", ""]
        if settings.DEMO:
            lines.append("Everything in the demo is made up. Sign in as:")
            lines += [f"  {name:<14} password: {demo.PASSWORD}" for name in demo.SIGN_INS]
            lines.append("")
        elif needs_administrator:
            lines += [f"Create the first administrator at {address}/setup/", ""]
        lines.append(f"Data is kept in {environment.data_folder()}. Ctrl-C stops everything.")
        self._say("\n".join(lines))
