"""Sections 4 and 5. The end of insurance runs from planting, so no table holds it."""

from ..basic.dates import Dated, Setting, contract_dates


def provision_dates(setting: Setting, edition: int) -> dict[str, Dated]:
    in_georgia = setting.state == "GA"
    if setting.state == "FL" or (in_georgia and setting.has_fall_planting):
        change = (4, 30)
        cancellation = (7, 31)
    elif (
        (edition == 2008 and setting.state in ("AL", "GA", "SC"))
        or setting.state == "AL"
        or setting.is_in("GA", "Toombs")
    ):
        change = (11, 30)
        cancellation = (2, 15)
    elif in_georgia:
        return {}
    else:
        change = (11, 30)
        cancellation = (3, 15)
    return contract_dates(setting, change=change, cancellation=cancellation, sections=("4", "5"))
