"""Questions that decide whether a field is insured: its planting date, and written agreements."""

from collections.abc import Iterator

from ..field import Field
from ..worksheet import Cited
from .claim_file import ClaimFile
from .options import on_whole_field, whole_field_left_out
from .unknowns import Home, Keep, Option, Typed, Unknown


def planting_dates(file: ClaimFile, why: str) -> Iterator[Unknown]:
    for field in file.whole_fields:
        if field.planted or not field.is_insured:
            continue
        planted = field.insurability.planted_label
        bar = Cited("BP 6(c)(1)", f"of when it was {planted.lower()}")
        keep = Keep(Home.ACREAGE, "planted_on")
        yield Unknown(
            "planted",
            f"When was {field.name} {planted.lower()}? {why}",
            bar.clause,
            f"{field.name} was {planted.lower()} at a time that leaves it fully insured",
            field,
            options=(Option("day", f"{planted} on", keep, typed=Typed.DAY),),
            trials=(whole_field_left_out(file, field, bar),),
        )


def late_plantings(file: ClaimFile) -> Iterator[Unknown]:
    """BP 16(b), for a crop that has prevented planting coverage."""
    for field in file.whole_fields:
        final = field.insurability.county_date("final_planting_date")
        is_late = final and field.planted and field.planted > final
        if is_late and field.is_insured and not file.line(field).get("planting_was_prevented"):
            prevented = on_whole_field(file, field, planting_was_prevented=True)
            keep = Keep(Home.ACREAGE, "planting_was_prevented", True)
            yield Unknown(
                "planting_was_prevented",
                f"Field {field.id} was planted too late to be insured, unless an insured cause "
                "kept it from being planted in time. Did one?",
                "BP 16(b)",
                f"{field.name} is not insured",
                field,
                options=(Option("yes", "Yes", keep, prevented), Option("no", "No")),
            )


def written_agreements(file: ClaimFile) -> Iterator[Unknown]:
    """An agreement lifts only the bars that it names, and only on the fields that it covers."""
    for field in file.claimed_fields:
        covered = field.insurability.supposing(written_agreement=True)
        if covered.all_bars() or not covered.lifted:
            continue
        if field.standing.bars:
            yield _covered_by_agreement(file, field, covered.lifted[0])
            continue
        agreements = field.insurability.planting.agreements
        for bar in covered.lifted:
            if agreements and not any(each.lifts.get(bar) for each in agreements):
                yield _named_by_agreement(file, field, bar)


def _covered_by_agreement(file: ClaimFile, field: Field, bar: str) -> Unknown:
    insured = on_whole_field(file, field, uninsurable=None)
    return Unknown(
        "written_agreement",
        f"Field {field.id} is not insurable, because {field.standing.bars[0].text}. Does the "
        "policy's written agreement cover it, and name that?",
        "BP 18",
        f"{field.name} is not insured",
        field,
        options=(
            Option("yes", "Yes", Keep(Home.AGREEMENT, bar, True), insured),
            Option("no", "No"),
        ),
    )


def _named_by_agreement(file: ClaimFile, field: Field, bar: str) -> Unknown:
    why = field.insurability.bar_unless_named(bar)
    left_out = whole_field_left_out(file, field, why)
    return Unknown(
        "agreement_names",
        f"Field {field.id} is insurable only by written agreement, because {why.text}. Does the "
        "agreement name that?",
        "BP 18(c)",
        f"the written agreement allows what bars {field.name}",
        field,
        options=(
            Option("yes", "Yes", Keep(Home.AGREEMENT, bar, True)),
            Option(
                "no", "No: it is about something else", Keep(Home.AGREEMENT, bar, False), left_out
            ),
        ),
        basis=bar,
    )
