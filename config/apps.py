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
        connection_created.connect(plan_for_small_queries)


def define_trigger_setting(connection: Any, **_: Any) -> None:
    """Left undefined, it makes every history trigger catch an error, and large writes quadratic.

    It is no start-up option, because PgBouncer refuses those.
    """
    connection.connection.execute("SET pgtrigger.ignore = '{}'")


def plan_for_small_queries(connection: Any, **_: Any) -> None:
    """PostgreSQL takes a search by place to match one outline in 200, however small the place.

    In a large book it would then start helpers and a compiler, which cost more than the search.
    """
    connection.connection.execute("SET max_parallel_workers_per_gather = 0; SET jit = off")
