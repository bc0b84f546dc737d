"""Measuring in the field, and what the reviewer and the report are then told."""

import json
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from appraisals.evidence import add_evidence
from appraisals.models import Finding, Measurement
from claims import companions
from claims.models import Approval
from claims.settling.cases import reckon
from claims.settling.checks import Checks, Weight
from claims.upkeep.refresh import current_dossier
from policies.book.boundaries import set_boundary
from policies.formats.uploads import Upload
from policies.models import County, FieldPart, Office
from policies.terms.counties import county_key
from policies.terms.county_outlines import outline_of
from tests.appraisals.test_evidence import photograph
from tests.config.test_api import Api
from tests.land import IN_CAVALIER, IN_ORLEANS, give_boundary, moved, side_of, square, typed
from tests.office import pdf_words, words
from tests.pages import refusal, send


@pytest.fixture
def adjuster(office):
    return office.client(office.adjuster)


def claimed(office, *rings, lines=(), **fields):
    unit = office.unit("cabbage", *lines, **fields)
    office.notice(unit)
    for name, ring in zip("AB", rings, strict=False):
        give_boundary(office.field(unit, name), ring)
    return unit


def on_the_map(unit):
    dossiers = current_dossier(unit.policy_id)
    now = timezone.now()
    claim = dossiers.claim(unit.claims.get())
    checks = Checks(dossiers, claim, reckon(dossiers, claim, now), now).all()
    return {check.text: check.weight for check in checks if check.url.endswith("/map/")}


def measuring(unit):
    return reverse("measurement-new", args=[unit.pk])


def test_walked_acres_are_determined_and_are_frozen_on_the_report(office, adjuster):
    unit = claimed(office)
    page = send(adjuster, measuring(unit), use="whole", outline=typed(square(97), accuracy=3))
    assert "It measures 97 acres" in words(page)
    office.harvest(unit, 30000)
    office.submit(unit)
    # 97 acres × 400 cwt × $5, less 30,000 cwt × $5.
    assert office.approve(unit).approved == 44_000
    give_boundary(office.field(unit), square(50))
    report = Approval.objects.get()
    text = pdf_words(bytes(report.pdf))
    # 3 m along 2,506 m of edge is 1.86 acres.
    for expected in ("Walked round with GPS by Adjuster", "10 ft", "1.86 acres", "The land"):
        assert expected in text
    (picture,) = (each["picture"] for each in report.report["blocks"] if each["kind"] == "drawing")
    xs = [x for x, _ in picture["areas"][0]["rings"][0]]
    feet_to_a_point = (
        int(picture["scale"]["words"][:-3].replace(",", "")) / picture["scale"]["length"]
    )
    assert (max(xs) - min(xs)) * feet_to_a_point == pytest.approx(side_of(97) / 0.3048, rel=0.01)


def test_north_is_at_the_top_and_far_fields_are_drawn_apart(office, adjuster):
    unit = claimed(office, square(100), square(100, north=700), lines=[{}, {}, {}])
    give_boundary(office.field(unit, "C"), square(100, east=9000))
    first, second = adjuster.get(unit.claims.get().get_absolute_url()).context["drawings"]
    heights = {each["text"]: each["at"][1] for each in first["picture"]["labels"]}
    assert heights["B"] < heights["A"]
    assert [each["text"] for each in second["picture"]["labels"]] == ["C"]


def test_a_boundary_alone_moves_no_money_until_its_acres_are_taken(office, adjuster):
    unit = claimed(office, square(80))
    office.harvest(unit, 30000)
    assert office.due(unit) == 50_000
    send(adjuster, measuring(unit), use="whole", from_boundary="on")
    assert office.due(unit) == 10_000


@pytest.mark.parametrize(
    ("outline", "cause"),
    [
        (typed(square(5)[:3]), "needs from 3"),
        (typed([square(5)[place] for place in (0, 2, 1, 3, 0)]), "crosses itself"),
        (typed([square(20)[place] for place in (0, 1, 3, 2, 0)], accuracy=3), "crosses itself"),
        ("43.2, -78.2\nthe gate", "Line 2"),
        ("43.2, -78.2\n43.3, nan\n43.3, -78.3", "Line 2"),
        (typed(square(120)), "It comes to 120 acres"),
    ],
    ids=range(6),
)
def test_an_outline_that_cannot_be_a_part_is_refused(office, adjuster, outline, cause):
    assert (
        cause in refusal(adjuster, measuring(office.unit()), use="part", outline=outline)["outline"]
    )
    assert not FieldPart.objects.exists()


def test_a_track_that_crosses_itself_is_mended_and_the_report_says_so(office, adjuster):
    unit = office.unit()
    ring = square(10)
    overshoot = [list(moved(IN_ORLEANS, *step))[::-1] for step in ((1, -3), (-2, -2))]
    send(adjuster, measuring(unit), use="part", outline=typed([*ring[:-1], *overshoot, []], 3))
    assert FieldPart.objects.get().acres == pytest.approx(10, abs=Decimal("0.05"))
    assert "was mended" in Measurement.objects.get().quality


def test_acres_typed_over_a_measurement_are_not_passed_off_as_measured(office, adjuster):
    unit = claimed(office, square(100))
    send(adjuster, measuring(unit), use="part", name="slough", outline=typed(square(10)))
    assert on_the_map(unit) == {}
    part = FieldPart.objects.get()
    send(adjuster, reverse("part", args=[unit.pk, part.line_id, part.pk]), acres="30")
    said = "Field A, slough: 10 acres were measured, and 30 are on file."
    assert on_the_map(unit) == {said: Weight.NEEDS_EXPLAINING}
    assert "It no longer counts: 30 acres" in words(
        adjuster.get(reverse("unit-map", args=[unit.pk]))
    )


@pytest.mark.parametrize(
    ("measured", "determined", "tolerance", "weights"),
    [
        (95.1, None, 5, []),
        (94.9, None, 5, [Weight.NEEDS_EXPLAINING]),
        (105.1, None, 5, [Weight.NEEDS_EXPLAINING]),
        (97, None, 2, [Weight.NEEDS_EXPLAINING]),
        (80, 80, 5, [Weight.NOTE]),
        (100, 120, 5, [Weight.NEEDS_EXPLAINING]),
    ],
)
def test_acres_beyond_the_offices_tolerance(office, measured, determined, tolerance, weights):
    Office.objects.update(acreage_tolerance_percent=tolerance)
    unit = claimed(office, square(measured))
    office.find(unit, acres=determined)
    assert list(on_the_map(unit).values()) == weights


@pytest.mark.parametrize(("metres_out", "is_flagged"), [(90, False), (200, True)])
def test_a_sample_or_a_photograph_well_outside(office, adjuster, metres_out, is_flagged):
    unit = claimed(office, square(10), lines=[{"acres": 10}])
    inside = moved(IN_ORLEANS, 50, 50)
    outside = moved(IN_ORLEANS, -metres_out, 50)
    pins = json.dumps([[*inside, 4], None, [*outside, 4]])
    heads = {"samples": "24 25 26", "input_head_weight": "4", "pins": pins}
    send(adjuster, reverse("appraisal-new", args=[unit.pk]), **heads)
    position = tuple(round(Decimal(each), 6) for each in outside)
    add_evidence(unit, Upload(photograph(), ".jpg"), by=office.adjuster, position=position)
    assert list(on_the_map(unit)) == is_flagged * [
        "Sample 3 of field A was taken 656 ft outside the field.",
        "A photograph was taken 656 ft outside every field.",
    ]


def test_a_photograph_may_be_of_a_field_that_has_no_boundary(office):
    unit = claimed(office, square(100), lines=[{}, {}])
    position = (Decimal("43.3"), Decimal("-78.3"))
    add_evidence(unit, Upload(photograph(), ".jpg"), by=office.adjuster, position=position)
    assert on_the_map(unit) == {}


def test_land_in_another_claim_is_flagged_and_a_shared_fence_is_not(office):
    side = side_of(100)
    unit = claimed(office, square(100))
    claimed(office, square(100, east=side - 1))
    give_boundary(office.field(office.unit()), square(100))  # it has no claim
    assert on_the_map(unit) == {}
    claimed(office, square(100, east=-side * 0.75))
    (text,) = on_the_map(unit)
    assert text.startswith("25 acres of field A are also in a claim on policy T-0004")


def test_a_companion_shares_the_boundary_and_the_measurement(office, adjuster):
    half = [{"share": Decimal("0.5")}]
    tenant = claimed(office, square(100), lines=half)
    landlord = office.unit("cabbage", *half)
    companions.link([(office.field(tenant), office.field(landlord))], by=office.adjuster)
    send(adjuster, measuring(tenant), use="whole", outline=typed(square(98)))
    assert list(Finding.objects.values_list("acres", flat=True)) == [98, 98]
    page = words(adjuster.get(reverse("unit-map", args=[landlord.pk])))
    assert "100 within its boundary" in page
    assert "Corners marked on the map" in page
    give_boundary(office.field(landlord), square(100))
    assert on_the_map(tenant) == {}


def test_parts_that_overlap_or_lie_elsewhere_are_flagged(office, adjuster):
    unit = claimed(office, square(100))
    parts = {"one": square(10), "two": square(10, side_of(10) / 2), "three": square(5, 2000)}
    for name, ring in parts.items():
        send(adjuster, measuring(unit), line="A:", use="part", name=name, outline=typed(ring))
    assert list(on_the_map(unit)) == [
        "Field A, three: much of what was measured lies outside the field.",
        "Field A: its parts “one” and “two” have 5 acres in common.",
    ]


def test_a_field_measured_again_takes_the_new_outline_as_its_boundary(office, adjuster):
    unit = claimed(office)
    for acres in (96, 100):
        send(
            adjuster, measuring(unit), use="whole", outline=typed(square(acres, 50 * (100 - acres)))
        )
    assert round(unit.lines.get().boundary.outline.acres, 2) == 100
    assert on_the_map(unit) == {}


def test_an_outline_in_another_state_is_flagged(office, adjuster):
    unit = claimed(office)
    send(adjuster, measuring(unit), use="whole", outline=typed(square(100, at=IN_CAVALIER)))
    (text,) = on_the_map(unit)
    assert text.endswith("miles from Orleans County, NY.")


def test_the_same_part_in_two_claims_is_flagged_with_no_boundary(office, adjuster):
    units = [claimed(office), claimed(office)]
    for unit in units:
        send(adjuster, measuring(unit), use="part", outline=typed(square(20)))
    for unit in units:
        (text,) = on_the_map(unit)
        assert text.startswith("20 acres of field A are also in a claim")


@pytest.mark.parametrize("is_one_unit", [True, False])
def test_two_lines_that_divide_one_boundary_raise_nothing(office, adjuster, is_one_unit):
    unit = claimed(office, square(40), lines=[{"acres": 30}])
    other = unit if is_one_unit else claimed(office, lines=[{"acres": 1}], policy=unit.policy)
    second = office.line(other, field="Ab", acres=10)
    set_boundary(second, office.field(unit).boundary.outline)
    assert on_the_map(unit) == {}
    send(adjuster, measuring(other), line=second.pk, use="whole", outline=typed(square(10)))
    assert on_the_map(unit) == on_the_map(other) == {}


def test_boundaries_are_in_the_api(office):
    unit = office.unit()
    api = Api(office.adjuster)
    address = f"units/{unit.pk}/lines/{office.field(unit).pk}/boundary"
    geometry = {"type": "Polygon", "coordinates": [square(100)]}
    assert (
        api.put(address, {"geometry": geometry, "file_acres": "99.5"}).json()["acres"] == "100.00"
    )
    (feature,) = api.get(f"units/{unit.pk}/boundaries").json()["features"]
    assert feature["properties"]["measured_acres"] == "100.00"
    assert api.put(address, {"geometry": {"type": "Polygon", "coordinates": 3}}).status_code == 422
    assert api.delete(address).status_code == 204
    assert api.get(f"units/{unit.pk}/boundaries").json()["features"] == []


def test_imagery_is_off_until_it_is_set_and_is_then_allowed_on_maps_alone(office, adjuster):
    address = reverse("unit-map", args=[office.unit().pk])
    assert adjuster.get(address).context["map"]["tiles"] is None
    administrator = office.client(office.administrator)
    for wrong in (
        "http://tiles.example/{z}/{x}/{y}",
        "https://a.example;b/{z}{x}{y}",
        "https://a.example/{z}",
    ):
        assert "tile_address" in refusal(administrator, reverse("office-edit"), tile_address=wrong)
    send(administrator, reverse("office-edit"), tile_address="https://tiles.example/{z}/{y}/{x}")
    assert "https://tiles.example" in adjuster.get(address)["Content-Security-Policy"]
    assert "tiles.example" not in adjuster.get("/")["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("state", "name", "code"),
    [
        ("NY", "Orleans County", "36073"),
        ("MD", "Baltimore County", "24005"),
        ("MD", "Baltimore City", "24510"),
        ("NM", "Dona Ana County", "35013"),
        ("MN", "East Polk", "27119"),
    ],
)
def test_a_county_is_found_on_the_map_by_its_name(state, name, code):
    assert outline_of(County(state=state, name=name, key=county_key(name))).code == code


def test_nearly_every_county_has_an_outline(db):
    lacking = {county.state for county in County.objects.all() if not outline_of(county)}
    assert lacking <= {"AK", "VA"}  # boroughs made since 2017, and cities too small to draw
