"""Querysets that are turned into SQL once, and sent to the database several at a time.

Django takes longer to build a simple query than PostgreSQL takes to answer it, and a claim is
read from thirty tables. So the busiest queries are written as functions of their values:

    with Batch() as batch:
        notices = batch.rows(lambda ids: Notice.objects.filter(unit__in=ids), unit_ids)
        claims = batch.rows(lambda ids: Claim.objects.filter(unit__in=ids), unit_ids)

The function is called only once, with stand-ins for the values. It must not branch on them, or
read anything else that can change, such as the time. It cannot use `prefetch_related`.
"""

from collections.abc import Callable, Iterator, Sequence
from types import FunctionType
from typing import Any, Self, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import Expression, Field, Model, QuerySet
from django.db.models.query import (
    FlatValuesListIterable,
    ModelIterable,
    ValuesListIterable,
    get_related_populators,
)
from django.http import Http404

RowT = TypeVar("RowT")

_MARK = "%s /* given */"


class _Given(Expression):
    """Stands for the function's argument at this place."""

    def __init__(self, place: int) -> None:
        super().__init__(output_field=Field())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return _MARK, (self,)


class _Statement:
    def __init__(self, queryset: QuerySet[Any, Any]) -> None:
        self.shape = queryset._iterable_class
        if self.shape not in (ModelIterable, ValuesListIterable, FlatValuesListIterable):
            raise TypeError("Only models and `values_list` can be compiled.")
        self.compiler: Any = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        sql, self.parameters = self.compiler.as_sql()
        self.sql = sql.replace(f" IN ({_MARK})", " = ANY(%s)").replace(_MARK, "%s")
        self.columns = [each[0] for each in self.compiler.select[: self.compiler.col_count]]
        self.converters = self.compiler.get_converters(self.columns)

    def parameters_for(self, values: Sequence[Any]) -> list[Any]:
        parameters = []
        for parameter in self.parameters:
            if isinstance(parameter, _Given):
                parameters.append(_plain(values[parameter.place]))
            else:
                parameters.append(parameter)
        return parameters

    def read(self, rows: list[tuple[Any, ...]]) -> list[Any]:
        if not rows:
            return []
        converted = self.compiler.apply_converters(rows, self.converters)
        if self.shape is ModelIterable:
            return list(self._instances(converted))
        if self.shape is FlatValuesListIterable:
            return [row[0] for row in converted]
        return [tuple(row[: len(self.columns)]) for row in converted]

    def _instances(self, rows: Iterator[list[Any]]) -> Iterator[Model]:
        about = self.compiler.klass_info
        own = slice(about["select_fields"][0], about["select_fields"][-1] + 1)
        names = [column.target.attname for column in self.columns[own]]
        relations = get_related_populators(about, self.compiler.select, DEFAULT_DB_ALIAS)  # type: ignore[call-arg]
        for row in rows:
            instance = about["model"].from_db(DEFAULT_DB_ALIAS, names, row[own])
            for relation in relations:
                relation.populate(row, instance)
            for name, place in self.compiler.annotation_col_map.items():
                setattr(instance, name, row[place])
            yield instance


def _plain(value: Any) -> Any:
    """As the driver takes it: an id for a row, and a list for any collection."""
    if isinstance(value, list | tuple | set | frozenset | dict):
        return list(map(_id_if_a_row, value))
    return _id_if_a_row(value)


def _id_if_a_row(value: Any) -> Any:
    if isinstance(value, Model):
        return value.pk
    return value


_statements: dict[object, _Statement] = {}


def _statement(build: Callable[..., QuerySet[Any, Any]], count: int) -> _Statement:
    key: object = build
    if isinstance(build, FunctionType):
        if build.__closure__:
            raise TypeError("A compiled query takes its values as arguments, not from around it.")
        # A lambda is a new object each time, but its code is not.
        key = (build.__module__, build.__code__)
    if key not in _statements:
        stand_ins = [_Given(place) for place in range(count)]
        _statements[key] = _Statement(build(*stand_ins))
    return _statements[key]


class Batch:
    """The lists that it hands out are filled, in order, when its block ends."""

    def __init__(self) -> None:
        self._waiting: list[tuple[_Statement, list[Any], list[Any]]] = []

    def rows(self, build: Callable[..., QuerySet[Any, RowT]], *values: Any) -> list[RowT]:
        statement = _statement(build, len(values))
        results: list[RowT] = []
        self._waiting.append((statement, statement.parameters_for(values), results))
        return results

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error or not self._waiting:
            return
        sql = "; ".join(statement.sql for statement, _, _ in self._waiting)
        parameters = [each for _, own, _ in self._waiting for each in own]
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            for place, (statement, _parameters, results) in enumerate(self._waiting):
                cursor.set_result(place)
                results.extend(statement.read(cursor.fetchall()))


def rows(build: Callable[..., QuerySet[Any, RowT]], *values: Any) -> list[RowT]:
    """A batch of one."""
    with Batch() as batch:
        return batch.rows(build, *values)


def one_or_404(build: Callable[..., QuerySet[Any, RowT]], *values: Any) -> RowT:
    results = rows(build, *values)
    if not results:
        raise Http404
    return results[0]
