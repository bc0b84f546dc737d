"""Bringing a database up to date before Windrow uses it."""

from contextlib import nullcontext

from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from policies.models import CropType
from policies.provisions import CROPS

MIGRATION_LOCK = 0x57494E44


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return False
    return _has_every_crop()


def _has_every_crop() -> bool:
    """A new crop brings no migration, but it is `migrate` that stores its types and practices."""
    stored = set(CropType.objects.values_list("crop", flat=True).distinct())
    return all(crop.key in stored for crop in CROPS.values() if crop.types)


def migrate_if_needed() -> None:
    if is_up_to_date():
        return
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        if not is_up_to_date():
            # Counties are seeded after the last migration. A first start that is cut short
            # must not leave the tables without them.
            is_new = not connection.introspection.table_names()
            all_or_nothing = transaction.atomic() if is_new else nullcontext()
            with all_or_nothing:
                call_command("migrate", verbosity=0, interactive=False)
    finally:
        connection.close()  # and with it, the lock
