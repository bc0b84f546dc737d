from collections.abc import Iterator
from typing import Any

from policies.management.case_files import CaseCommand
from policies.provisions import settle
from policies.provisions.basic.worksheet import Worksheet, parts_of
from policies.provisions.wording import dollars


class Command(CaseCommand):
    help = "Settle case files and print each worksheet. Needs no database."

    def work_out(self, case: Any) -> Worksheet:
        return settle(case)

    def describe(self, result: Worksheet) -> Iterator[str]:
        for part in parts_of(result.as_json()):
            yield f"\n{part['title']}"
            for step in part["steps"]:
                worked = f"{step['arithmetic']} = " if step["arithmetic"] else ""
                yield f"{step['number']:>4}. [{step['clause']}] {step['text']}"
                yield f"        {worked}{step['shown']}"
        yield ""
        yield from (f"Note [{note.clause}]: {note.text}" for note in result.notes)
        yield from (f"Windrow's reading: {reading}" for reading in result.readings)
        yield from (f"Still to establish: {question}" for question in result.open_questions)
        yield ""
        totals = {
            "Guarantee": result.guarantee,
            "Production to count": result.production_value,
            "Indemnity": result.indemnity,
            "Replanting payment": result.replant_payment,
            "Prevented planting": result.prevented_payment,
        }
        if result.withheld:
            totals["Held for second crop"] = result.withheld
        if result.net_payment != result.indemnity:
            totals["Net payment"] = result.net_payment
        yield from (f"{label:<22}{dollars(amount):>18}" for label, amount in totals.items())
