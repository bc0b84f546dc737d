import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from policies.book import acreage, underwriting
from policies.imports import jobs
from policies.models import AcreageLine, Boundary, ImportJob, Outline, Role
from tests.land import IN_CAVALIER, geojson, give_boundary, square
from tests.office import words
from tests.pages import here, send

CLU = {"FARMNBR": 512, "TRACTNBR": 77.0, "CLUNBR": 3, "CALCACRES": 39.9}
ON_THE_REPORT = {"farm": "0512", "tract": "77", "field": "3", "acres": 40}


@pytest.fixture
def load(tmp_path):
    def run(content, *flags, kind="boundaries"):
        (path := tmp_path / "fields").write_bytes(content)
        call_command("import_data", kind, path, *flags, stdout=(out := io.StringIO()))
        return out.getvalue()

    return run


def exported(*arguments):
    call_command("export_data", *arguments, stdout=(out := io.StringIO()))
    return out.getvalue().encode()


def acres_by_field():
    rows = Boundary.objects.values_list("line__field", "outline__acres")
    return {field: round(acres, 2) for field, acres in rows}


@pytest.mark.parametrize(
    "attributes",
    [
        CLU,
        {
            "farm_number": "512",
            "tract_number": "077",
            "clu_number": "3",
            "clu_calculated_acreage": "39.9",
        },
        {"FARM_NAME": "512", "FIELD_NAME": "3", "Acres": "39.90"},
    ],
)
def test_a_shape_is_matched_by_its_numbers_and_keeps_the_files_acres(office, load, attributes):
    office.unit("cabbage", ON_THE_REPORT, {"field": "4", "farm": "0512", "tract": "77"})
    content = geojson(([square(40)], attributes), ([square(9, 900)], {}))
    assert "shapes that match no field: 1" in load(content)
    assert acres_by_field() == {"3": 40}
    assert Boundary.objects.get().outline.file_acres == Decimal("39.9")
    assert "unchanged fields: 1" in load(content)
    assert Outline.objects.count() == 2


def test_a_column_of_another_name_can_be_matched(office, load):
    office.unit("cabbage", ON_THE_REPORT)
    content = geojson(([square(40)], {"FARM": "512", "Paddock": "3", "name": "The slough"}))
    load(content, "--match", "Paddock=field")
    assert acres_by_field() == {"3": 40}
    with pytest.raises(CommandError):
        load(content, "--match", "Padock=field")


def test_what_is_in_doubt_is_said_and_not_matched(office, load):
    for field in "345":
        office.unit("cabbage", {**ON_THE_REPORT, "field": field})
    said = load(
        geojson(
            ([square(40, at=IN_CAVALIER)], CLU),
            ([square(20)], {**CLU, "CLUNBR": 4}),
            ([square(20, 900)], {**CLU, "CLUNBR": 4}),
            ([square(20)], {**CLU, "CLUNBR": 5, "TRACTNBR": 78}),
        )
    )
    assert "is far from Orleans County" in said
    assert "2 shapes have its numbers" in said
    assert acres_by_field() == {}


def test_a_newer_file_replaces_a_match_and_not_a_persons_choice(office, load):
    unit = office.unit("cabbage", ON_THE_REPORT, {**ON_THE_REPORT, "field": "4"})
    load(geojson(([square(40)], CLU)))
    give_boundary(office.field(unit, "4"), square(10, 900))
    said = load(geojson(([square(38)], CLU), ([square(12, 900)], {**CLU, "CLUNBR": 4})))
    assert "a person chose it" in said
    assert acres_by_field() == {"3": 38, "4": 10}


@pytest.mark.parametrize(
    ("line", "first", "later"),
    [
        ({"field": "3b"}, {"CLUNBR": "3b"}, ([square(31)], CLU)),
        ({"tract": ""}, {}, ([square(9, 3000)], {**CLU, "TRACTNBR": 78})),
        ({}, {}, ([square(9, 45_000)], CLU)),
    ],
    ids=["a looser number", "another tract", "the next county"],
)
def test_a_later_file_does_not_move_a_field_to_other_land(office, load, line, first, later):
    office.unit("cabbage", {**ON_THE_REPORT, **line})
    load(geojson(([square(10)], {**CLU, **first})))
    assert "keeps its boundary" in load(geojson(later))
    assert list(acres_by_field().values()) == [10]


def test_doubt_is_the_same_when_the_file_comes_first(office, load, clock):
    load(geojson(([square(30)], CLU), ([square(5, 2000)], {"FARMNBR": 512, "CLUNBR": 4})))
    clock.shift(60)
    load(geojson(([square(30)], CLU), ([square(10, 900)], CLU)))
    fours = [{**ON_THE_REPORT, "field": "4", "tract": tract} for tract in ("77", "78")]
    office.unit("cabbage", ON_THE_REPORT, *fours)
    assert list(Boundary.objects.values_list("line__tract", "line__field")) == [("77", "4")]


def test_a_farms_name_is_matched_in_any_case(office, load):
    office.unit("cabbage", {"farm": "McKay", "field": "North"})
    load(geojson(([square(40)], {"FARM_NAME": "MCKAY", "FIELD_NAME": "NORTH"})))
    assert acres_by_field() == {"North": 40}


def test_a_book_that_gives_the_tract_drops_another_tracts_shape(office, load):
    office.unit("cabbage", {**ON_THE_REPORT, "tract": ""})
    load(geojson(([square(40)], CLU)))
    load(exported("book").replace(b",0512,,3,", b",0512,78,3,"), kind="book")
    assert (AcreageLine.objects.get().tract, acres_by_field()) == ("78", {})


def test_renewal_keeps_the_shape_that_a_person_chose_over_the_one_with_its_numbers(
    office, clock, load
):
    unit = office.unit("cabbage", ON_THE_REPORT)
    load(geojson(([square(12)], CLU), ([square(40, 900)], {})))
    right = Outline.objects.get(field="")
    send(
        office.client(office.adjuster),
        reverse("boundary", args=[unit.pk, unit.lines.get().pk]),
        outlines=right.pk,
    )
    clock.move_to(date(2027, 6, 1))
    renewed = underwriting.renew(unit.policy).units.get()
    assert (
        office.line(renewed, **ON_THE_REPORT, planted_on=date(2027, 5, 1)).boundary.outline == right
    )


def test_fields_entered_after_the_file_find_their_shapes(office, load):
    office.unit("cabbage", ON_THE_REPORT, {**ON_THE_REPORT, "field": "3b"})
    book = exported("book")
    AcreageLine.objects.all().delete()
    load(geojson(([square(40)], CLU), ([square(10, 900)], {**CLU, "CLUNBR": 4})))
    load(book, kind="book")
    line = office.line(office.unit(), **{**ON_THE_REPORT, "field": "4"})
    assert acres_by_field() == {"3": 40, "3b": 40, "4": 10}
    line.field = "5"
    acreage.save_line(line, by=office.administrator, ground="our_error")
    assert acres_by_field() == {"3": 40, "3b": 40}


@pytest.mark.parametrize("is_drawn_first", [True, False])
def test_renewal_carries_a_boundary_to_the_field_when_it_is_reported(office, clock, is_drawn_first):
    unit = office.unit()
    if is_drawn_first:
        give_boundary(office.field(unit), square(100))
    clock.move_to(date(2027, 6, 1))
    renewed = underwriting.renew(unit.policy).units.get()
    same, other = (office.line(renewed, field=e, planted_on=date(2027, 5, 1)) for e in "AB")
    if not is_drawn_first:
        give_boundary(office.field(unit), square(100))
    assert Boundary.objects.get(line=same).outline == Boundary.objects.get(line__unit=unit).outline
    assert not Boundary.objects.filter(line=other).exists()


@pytest.mark.parametrize("flags", [[], ["--kml"]])
def test_an_export_comes_back_onto_the_same_fields(office, load, flags):
    unit = office.unit("cabbage", {"field": "A & <b>"}, ON_THE_REPORT)
    give_boundary(office.field(unit, "A & <b>"), square(100, 900))
    load(geojson(([square(40), square(5, 100, 100)], CLU)))
    content = exported("boundaries", *flags)
    assert "unchanged fields: 2" in load(content)
    Boundary.objects.all().delete()
    load(content)
    assert acres_by_field() == {"A & <b>": 100, "3": 35}


def test_on_the_page_an_adjuster_reaches_only_their_units_and_can_undo(office):
    own = office.unit("cabbage", ON_THE_REPORT)
    office.unit("cabbage", ON_THE_REPORT, adjuster=office.user("other", Role.ADJUSTER))
    client = office.client(office.adjuster)
    file = SimpleUploadedFile("fsa.geojson", geojson(([square(40)], CLU)))
    address = here(send(client, reverse("import-new", args=["boundaries"]), files=file))
    jobs.run_waiting()
    assert "T-0001, 2026: 0512-77-3, 40 acres" in words(client.get(address))
    assert not Outline.objects.exists()
    send(client, address)
    jobs.run_waiting()
    assert Boundary.objects.get().line.unit == own
    download = client.get(reverse("export", args=["boundaries"]))
    assert b'"policy_number": "T-0001"' in b"".join(download)
    send(client, f"{address}undo/")
    jobs.run_waiting()
    assert (ImportJob.objects.get().state, Outline.objects.count()) == ("undone", 0)
