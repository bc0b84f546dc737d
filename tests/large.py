"""Made-up cases and units that are far larger than most."""

from decimal import Decimal

from tests.policies.provisions import builders


def with_lines(crop, count):
    """Each line is the plain unit's field, with a lot of its own and a part in a pooled one."""
    case = builders.unit(crop)
    (line,) = case["lines"]
    sold = {"kind": "sold", "gross_price": "9"} if crop == "sweet_corn" else {}
    case["lines"] = [{**line, "id": f"F{number}"} for number in range(count)]
    own = [{**builders.lot("10", line=each["id"]), **sold} for each in case["lines"]]
    pooled = [{"type": "main", "kind": "harvested", "quantity": "5", **sold}] * count
    case["production"] = own + pooled
    return case


def add_bales(unit, count, *, dated):
    """Of 480 lb each. One in five is of poor quality, and fetches 51 cents."""
    from appraisals.models import ProductionRecord

    line = unit.lines.get()
    ProductionRecord.objects.bulk_create(
        ProductionRecord(
            unit=unit,
            line=line,
            type=line.type,
            practice=line.practice,
            kind="harvested",
            quantity=Decimal(480),
            reference=f"B{number:05}",
            buyer="Example Gin",
            dated=dated,
            evidence="gin_record",
            facts={"price_a": "0.95" if number % 5 else "0.51"},
            entered_by=unit.adjuster,
        )
        for number in range(count)
    )
