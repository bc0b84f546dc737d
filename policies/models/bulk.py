"""Writing many rows at once, several times faster than the ORM's bulk methods do."""

import json
from collections.abc import Sequence

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, models


def insert(rows: Sequence[models.Model]) -> None:
    """Give unsaved rows their ids and store them. Related rows must have been stored first."""
    if not rows:
        return
    meta = rows[0]._meta
    quoted = connection.ops.quote_name
    fields = [each for each in meta.concrete_fields if not each.generated]
    relations = [each for each in fields if isinstance(each, models.ForeignKey)]
    json_places = [place for place, each in enumerate(fields) if isinstance(each, models.JSONField)]
    names = [field.attname for field in fields]
    columns = ", ".join(quoted(field.column or "") for field in fields)
    encode = json.JSONEncoder(default=DjangoJSONEncoder().default).encode
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval(sequence) FROM pg_get_serial_sequence(%s, 'id') AS sequence, "
            "generate_series(1, %s)",
            [meta.db_table, len(rows)],
        )
        ids = cursor.fetchall()
        with cursor.copy(f"COPY {quoted(meta.db_table)} ({columns}) FROM STDIN") as copy:
            for row, (pk,) in zip(rows, ids, strict=True):
                stored = row.__dict__
                stored["id"] = pk
                row._state.adding = False
                row._state.db = connection.alias
                # A related row may have been given its id since it was assigned to this one.
                for relation in relations:
                    if stored[relation.attname] is None and relation.is_cached(row):
                        related = relation.get_cached_value(row)
                        stored[relation.attname] = getattr(related, "pk", None)
                values = [stored[name] for name in names]
                for place in json_places:
                    values[place] = encode(values[place])
                copy.write_row(values)


def update(rows: Sequence[models.Model], names: Sequence[str]) -> None:
    """Store some columns of saved rows."""
    if not rows:
        return
    quoted = connection.ops.quote_name
    table = quoted(rows[0]._meta.db_table)
    changes = ", ".join(f"{quoted(name)} = given.{quoted(name)}" for name in names)
    values = [{name: getattr(row, name) for name in ("id", *names)} for row in rows]
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} SET {changes} FROM json_populate_recordset(NULL::{table}, %s) given "
            f"WHERE {table}.id = given.id AND {table}.id = ANY(%s)",
            [json.dumps(values, default=str), [row.pk for row in rows]],
        )
