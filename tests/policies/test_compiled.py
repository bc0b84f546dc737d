"""A compiled query gives what the ORM gives, whatever an upgrade does to Django's compiler."""

from datetime import date
from decimal import Decimal

import pytest
from django.db.models import Exists, OuterRef

from appraisals.models import ProductionRecord
from policies.models import AcreageLine, Policyholder, Unit, compiled
from policies.models.attribution import attributed
from policies.models.compiled import Batch


def named_lines(units):
    harvested = Exists(ProductionRecord.objects.filter(line=OuterRef("pk")))
    lines = AcreageLine.objects.filter(unit__in=units).annotate(is_harvested=harvested)
    return lines.select_related("unit__policy", "misreport").defer("farm").order_by("-pk")


def columns(row):
    return {name: value for name, value in vars(row).items() if name != "_state"}


def test_rows_have_the_same_columns_relations_and_annotations(office, django_assert_num_queries):
    units = [
        office.unit("forage", {"answers": {"stand": "55"}}, {"acres": Decimal("12.34")}),
        office.unit(),
    ]
    office.harvest(units[0], 5)
    office.unit()
    expected = list(named_lines(units))
    with django_assert_num_queries(1):
        found = compiled.rows(named_lines, units)
        assert [columns(e) for e in found] == [columns(e) for e in expected]
        assert [columns(e.unit.policy) for e in found] == [columns(e.unit.policy) for e in expected]
        assert not any(hasattr(each, "misreport") for each in found)
    assert [each.is_harvested for each in found] == [False, False, True]


def test_a_batch_is_one_call_with_each_answer_in_its_own_list(office, django_assert_num_queries):
    first = office.unit()
    second = office.unit(acreage_reported_on=date(2026, 7, 2))
    with django_assert_num_queries(1), attributed(office.adjuster), Batch() as batch:
        nothing = batch.rows(lambda ids: Unit.objects.filter(pk__in=ids), [])
        others = batch.rows(lambda ids: Unit.objects.exclude(pk__in=ids).order_by("pk"), [])
        days = batch.rows(
            lambda day: Unit.objects.filter(acreage_reported_on=day).values_list("pk", "season"),
            date(2026, 7, 2),
        )
    assert (nothing, others, days) == ([], [first, second], [(second.pk, {})])


@pytest.mark.parametrize("name", ["O'Brien; --", "100% %s", 'a "b", {c}\\', "NULL"])
def test_each_call_has_its_own_values_and_text_stays_text(office, name):
    def named(names, one):
        return Policyholder.objects.filter(name__in=names, name=one).values_list("name", flat=True)

    office.policy(name=name)
    office.policy(name="Other")
    assert compiled.rows(named, {name}, name) == [name]
    assert compiled.rows(named, ["Other"], "Other") == ["Other"]


def test_a_value_from_around_the_function_is_refused(db):
    number = "1"
    with pytest.raises(TypeError, match="as arguments"):
        compiled.rows(lambda: Unit.objects.filter(number=number))
