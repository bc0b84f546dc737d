"""Giving fields their boundaries: by their numbers, from an earlier year, or by choice."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import shapely
from django.db import transaction
from django.db.models import QuerySet
from shapely import MultiPolygon

from policies.formats import geometry
from policies.formats.parsing import unpadded
from policies.formats.shape_writing import Feature, feature
from policies.models import AcreageLine, Boundary, County, Outline, Unit, bulk, compiled
from policies.models.locks import mark_changed
from policies.terms.county_outlines import outline_of

Basis = Boundary.Basis
# FSA numbers farms within a county, and a farm can have land in the next one.
NEAR_ITS_COUNTY = 25 * geometry.METRES_PER_MILE
# Such as 1b, which is a second planting on field 1.
_LETTERED = re.compile(r"(\d+)[a-z]", re.IGNORECASE)


def key_of(farm: str, field: str) -> str:
    if farm and field:
        return f"{unpadded(farm)}|{unpadded(field)}"
    return ""


def _keys_of(line: AcreageLine) -> list[str]:
    fields = [line.field]
    if lettered := _LETTERED.fullmatch(line.field):
        fields.append(lettered[1])
    if line.farm:
        return [key_of(line.farm, field) for field in fields]
    return []


def new_outline(shape: MultiPolygon, *, source: str, **columns: Any) -> Outline:
    west, south, east, north = shape.bounds
    outline = Outline(
        geometry=geometry.as_geojson(shape),
        acres=geometry.acres_of(shape),
        west=west,
        south=south,
        east=east,
        north=north,
        source=source[:300],
        **columns,
    )
    outline.key = key_of(outline.farm, outline.field)
    content = [outline.geometry, outline.farm, outline.tract, outline.field, outline.file_acres]
    outline.digest = hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()
    return outline


def metres_from(shape: MultiPolygon, county: County) -> float:
    """How far a shape lies outside a county. It is 0 if the county's outline is not known."""
    area = outline_of(county)
    if not area:
        return 0
    return geometry.metres_between(shapely.Point(shape.bounds[:2]), area.shape)


class Match(NamedTuple):
    line: AcreageLine
    # Of the outlines that have its numbers, those that lie near its county.
    near: list[Outline]


def matches(lines: Sequence[AcreageLine], outlines: Iterable[Outline]) -> Iterator[Match]:
    """Each line whose numbers some outlines have, with those of them that are near its county.

    A tract that either side leaves blank is taken only where it could mean no other.
    """
    by_key = defaultdict(list)
    for outline in outlines:
        by_key[outline.key].append(outline)
    lacks_a_tract = any(not each.tract for named in by_key.values() for each in named)
    tracts = _tracts_with_such_a_field(lines) if lacks_a_tract else {}
    for line in lines:
        county = line.unit.policy.county
        has_one_tract = len(tracts.get((county.pk, key_of(line.farm, line.field)), ())) == 1
        for key in _keys_of(line):
            named = [
                each
                for each in by_key.get(key, [])
                if unpadded(each.tract) == unpadded(line.tract)
                or not line.tract
                or (has_one_tract and not each.tract)
            ]
            if named:
                near = [
                    outline
                    for outline in named
                    if metres_from(outline.shape, county) <= NEAR_ITS_COUNTY
                ]
                yield Match(line, near)
                break


def _tracts_with_such_a_field(lines: Sequence[AcreageLine]) -> dict[tuple[int, str], set[str]]:
    """The tracts that have each farm and field, by county and key, over the whole book."""
    same_farms = AcreageLine.objects.filter(farm__in={line.farm for line in lines}).exclude(farm="")
    tracts = defaultdict(set)
    columns = ("unit__policy__county", "farm", "tract", "field")
    for county_id, farm, tract, field in same_farms.values_list(*columns):
        tracts[county_id, key_of(farm, field)].add(unpadded(tract))
    return tracts


def is_mostly_the_same_land(first: Outline, second: Outline) -> bool:
    smaller = min(first.shape.area, second.shape.area)
    return bool((first.shape & second.shape).area > smaller / 2)


def is_a_new_edition(new: Outline, old: Outline) -> bool:
    """The same field, as a later file has it."""
    has_its_numbers = (new.key, unpadded(new.tract)) == (old.key, unpadded(old.tract))
    return has_its_numbers and new.entered_at > old.entered_at and is_mostly_the_same_land(new, old)


def attach_known(lines: Sequence[AcreageLine]) -> None:
    """Give fields that were just entered or renamed the boundaries that are on file for them."""
    if not lines or not Outline.objects.exists():
        return
    have_one = Boundary.objects.filter(line__in=[line.pk for line in lines])
    taken = set(have_one.values_list("line", flat=True))
    lines = [line for line in lines if line.pk not in taken]
    by_line = {boundary.line_id: boundary for boundary in _from_files(lines)}
    for carried in _from_earlier_years(lines):
        newer = by_line.get(carried.line_id)
        if not newer or not is_a_new_edition(newer.outline, carried.outline):
            by_line[carried.line_id] = carried
    bulk.insert(list(by_line.values()))


def _from_files(lines: Sequence[AcreageLine]) -> Iterator[Boundary]:
    keys = {key for line in lines for key in _keys_of(line)}
    on_file = Outline.objects.filter(key__in=keys, is_from_a_file=True).exclude(key="")
    for line, near in matches(lines, on_file.defer("attributes")):
        newest = max(near, key=lambda each: each.entered_at, default=None)
        if newest and all(is_a_new_edition(newest, each) for each in near if each != newest):
            yield Boundary(line=line, outline=newest, basis=Basis.MATCHED)


def _same_field(line: AcreageLine) -> tuple[object, ...]:
    """With no farm number, a field is known only within its unit."""
    policy = line.unit.policy
    within = unpadded(line.farm) or f"unit {line.unit.number}"
    where = (within, unpadded(line.tract), unpadded(line.field))
    return policy.number, policy.policyholder_id, policy.county_id, *where


def _from_earlier_years(lines: Sequence[AcreageLine]) -> Iterator[Boundary]:
    numbers = {line.unit.policy.number for line in lines}
    theirs = Boundary.objects.filter(line__unit__policy__number__in=numbers)
    named = theirs.select_related("line__unit__policy", "outline")
    by_field = defaultdict(list)
    for each in named.order_by("-line__unit__policy__crop_year"):
        by_field[_same_field(each.line)].append(each)
    for line in lines:
        for earlier in by_field[_same_field(line)]:
            if earlier.line.unit.policy.crop_year < line.unit.policy.crop_year:
                yield Boundary(line=line, outline=earlier.outline, basis=Basis.CARRIED)
                break


@transaction.atomic
def follow_renaming(lines: Sequence[AcreageLine]) -> None:
    """A boundary that came by a field's old numbers may have been that of another field."""
    if not lines:
        return
    by_number = (Basis.MATCHED, Basis.CARRIED)
    Boundary.objects.filter(line__in=[each.pk for each in lines], basis__in=by_number).delete()
    attach_known(lines)


@transaction.atomic
def set_boundary(line: AcreageLine, outline: Outline | None, basis: Basis = Basis.GIVEN) -> None:
    policy = line.unit.policy
    if not outline:
        Boundary.objects.filter(line=line).delete()
    else:
        if not outline.pk:
            outline.save()
        Boundary.objects.update_or_create({"outline": outline, "basis": basis}, line=line)
        later = AcreageLine.objects.filter(
            unit__policy__number=policy.number,
            unit__policy__crop_year__gt=policy.crop_year,
            field=line.field,
        )
        attach_known(list(later.select_related("unit__policy__county")))
    mark_changed(Unit.objects.filter(pk=line.unit_id), "A field's boundary was changed")


def joined(outlines: Sequence[Outline]) -> Outline:
    """One outline for a field that a file gives in several pieces."""
    if len(outlines) == 1:
        return outlines[0]
    acres: list[Decimal] = [each.file_acres for each in outlines if each.file_acres is not None]
    file_acres = sum(acres) if len(acres) == len(outlines) else None
    whole = shapely.union_all([outline.shape for outline in outlines])
    return new_outline(
        geometry.areas_of(shapely.orient_polygons(whole)),
        source=", ".join(dict.fromkeys(outline.source for outline in outlines)),
        file_acres=file_acres,
    )


def with_companions(lines: Sequence[AcreageLine]) -> list[int]:
    """The ids of these fields, and of other policies' that are the same land."""
    shared = [line.shared_land_id for line in lines if line.shared_land_id]
    ids = [line.pk for line in lines]
    if shared:
        ids += AcreageLine.objects.filter(shared_land__in=shared).values_list("pk", flat=True)
    return ids


def is_on_the_same_land(line: AcreageLine, other: AcreageLine) -> bool:
    is_shared = line.shared_land_id and line.shared_land_id == other.shared_land_id
    return line.pk == other.pk or bool(is_shared)


def boundaries_on(line_ids: list[int]) -> QuerySet[Boundary]:
    return Boundary.objects.filter(line__in=line_ids).select_related("outline", "line")


def boundaries_of(lines: Sequence[AcreageLine]) -> dict[int, Boundary]:
    return by_field(lines, compiled.rows(boundaries_on, with_companions(lines)))


def by_field(lines: Sequence[AcreageLine], stored: list[Boundary]) -> dict[int, Boundary]:
    """Each line's boundary, by its id. A field with none of its own has its companion's."""
    by_line = {boundary.line_id: boundary for boundary in stored}
    for line in lines:
        if not line.shared_land_id:
            continue
        for boundary in stored:
            if is_on_the_same_land(line, boundary.line):
                by_line.setdefault(line.pk, boundary)
    return {line.pk: by_line[line.pk] for line in lines if line.pk in by_line}


def as_feature(line: AcreageLine, outline: Outline) -> Feature:
    policy = line.unit.policy
    return feature(
        outline.geometry,
        name=line.label,
        policy_number=policy.number,
        crop_year=policy.crop_year,
        crop=policy.crop,
        unit_number=line.unit.number,
        farm=line.farm,
        tract=line.tract,
        field=line.field,
        reported_acres=line.acres,
        measured_acres=round(outline.acres, 2),
        file_acres=outline.file_acres,
    )


def features_of(boundaries: QuerySet[Boundary]) -> Iterator[Feature]:
    named = boundaries.select_related("outline", "line__unit__policy").order_by("line")
    for each in named.iterator(chunk_size=500):
        yield as_feature(each.line, each.outline)
