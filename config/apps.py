from typing import Any

from django.apps import AppConfig
from django.core import checks
from django.db.backends.signals import connection_created


class ConfigConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        from .checks import check_mail

        checks.register(check_mail, deploy=True)
        connection_created.connect(define_trigger_setting)


def define_trigger_setting(connection: Any, **_: Any) -> None:
    """Left undefined, it makes every history trigger catch an error, and large writes quadratic.

    It is no start-up option, because PgBouncer refuses those.
    """
    connection.connection.execute("SET pgtrigger.ignore = '{}'")
