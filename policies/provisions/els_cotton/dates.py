"""Sections 3, 4 and 7(b), which are the same in both editions."""

from datetime import date

from ..basic.dates import Dated, Setting, contract_dates


def provision_dates(setting: Setting, edition: int) -> dict[str, Dated]:
    cancellation = (3, 15) if setting.state == "NM" else (2, 28)
    return {
        **contract_dates(setting, change=(11, 30), cancellation=cancellation, sections=("3", "4")),
        "end_of_insurance_date": Dated(date(setting.crop_year + 1, 1, 31), "7(b)"),
    }
