"""`manage.py` and the `windrow` command. It starts the embedded database for those who need it."""

import io
import os
import signal
import sys
from contextlib import ExitStack

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import OperationalError

from . import environment
from .embedded.postgres import EmbeddedPostgres, PostgresError

WITHOUT_DATABASE = {"check", "collectstatic", "deadlines", "help", "measure", "settle"}
MIGRATE_BY_HAND = {
    "dbshell",
    "makemigrations",
    "migrate",
    "restore",
    "showmigrations",
    "sqlmigrate",
    "up",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    arguments = sys.argv[2:]
    if command == "version" or "--version" in sys.argv[1:]:
        print(f"Windrow {environment.version()}")
        return
    if command == "up" and "--demo" in arguments:
        os.environ["WINDROW_DEMO"] = "1"
    only_asks = command.startswith("-") or "-h" in arguments or "--help" in arguments
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding == "ascii":
        sys.stdout.reconfigure(encoding="utf-8")  # names and arithmetic are not ASCII
    _stop_on_signals()
    try:
        _load_django()
        with ExitStack() as stack:
            if command not in WITHOUT_DATABASE and not only_asks:
                _open_office(stack)
                if command not in MIGRATE_BY_HAND:
                    _update_schema()
            execute_from_command_line(sys.argv)
    except (ImproperlyConfigured, PostgresError) as error:
        sys.exit(f"Windrow cannot start: {error}")
    except OperationalError as error:
        sys.exit(f"The database cannot be used: {error}")
    except KeyboardInterrupt:
        if command == "up":  # it is how `up` is meant to end
            sys.exit(0)
        sys.exit(130)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _load_django() -> None:
    try:
        django.setup()
    except ModuleNotFoundError as error:
        if not environment.IN_CHECKOUT:
            raise
        # As after an upgrade that brought the new code, and not the packages that it uses.
        raise ImproperlyConfigured(f"{error.name} is not installed. Run `make install`.") from error


def _stop_on_signals() -> None:
    """As Ctrl-C does, so that the database is stopped too. `nohup` keeps its meaning."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)


def _open_office(stack: ExitStack) -> None:
    folder = environment.data_folder()
    own_database = not os.environ.get("DATABASE_URL")
    try:
        environment.prepare_data_folder()
        if own_database:
            server = EmbeddedPostgres(folder)
            stack.enter_context(server.running(environment.embedded_database_name()))
    except OSError as error:
        if own_database or not os.environ.get("SECRET_KEY"):
            raise ImproperlyConfigured(
                f"{error.filename or folder} cannot be written ({error.strerror}). "
                "Set WINDROW_DATA to a folder of your own."
            ) from error


def _update_schema() -> None:
    from .schema import is_up_to_date, migrate_if_needed

    if not environment.is_production():
        migrate_if_needed()
    elif not is_up_to_date():
        raise ImproperlyConfigured("the database is not up to date. Run `migrate` first.")
