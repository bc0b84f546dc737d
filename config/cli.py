"""`manage.py` and the `windrow` command. It starts the embedded database for those who need it."""

import os
import signal
import sys
from contextlib import ExitStack

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from . import environment
from .embedded.postgres import EmbeddedPostgres, PostgresError

WITHOUT_DATABASE = {"check", "collectstatic", "deadlines", "help", "settle", "version"}
MIGRATE_BY_HAND = {"makemigrations", "migrate", "restore", "showmigrations", "sqlmigrate", "up"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    command, arguments = (sys.argv[1:] or ["help"])[0], sys.argv[2:]
    if command == "up" and "--demo" in arguments:
        os.environ["WINDROW_DEMO"] = "1"
    only_asks = command.startswith("-") or {"-h", "--help"} & set(arguments)
    try:
        with ExitStack() as stack:
            if command not in WITHOUT_DATABASE and not only_asks:
                _open_office(stack, migrate=command not in MIGRATE_BY_HAND)
            execute_from_command_line(sys.argv)
    except (ImproperlyConfigured, PostgresError) as error:
        sys.exit(f"Windrow cannot start: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _open_office(stack: ExitStack, *, migrate: bool) -> None:
    try:
        environment.prepare_data_folder()
    except OSError as error:
        raise ImproperlyConfigured(
            f"the data folder {environment.data_folder()} cannot be written ({error.strerror}). "
            "Set WINDROW_DATA to another one."
        ) from error
    if os.environ.get("DATABASE_URL"):
        return
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    server = EmbeddedPostgres(environment.data_folder())
    stack.enter_context(server.running(environment.embedded_database_name()))
    if migrate:
        import django

        django.setup()
        from .schema import migrate_if_needed

        migrate_if_needed()
