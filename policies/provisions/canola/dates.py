"""Sections 4, 5 and 8."""

from ..basic.dates import Dated, MonthDay, Setting, contract_dates

SPRING_IDAHO = ("Blaine", "Bonneville", "Fremont", "Jefferson", "Madison", "Teton")
SPRING_STATES = ("MN", "MT", "ND", "SD")
FALL_STATES = ("IL", "IN", "KS", "KY", "MI", "NC", "OK", "SC", "TN", "TX", "VA")
NORTHWEST = ("ID", "OR", "WA")
SPRING = (3, 15)
FALL = (8, 31)


def provision_dates(setting: Setting, edition: int) -> dict[str, Dated]:
    dates = {"end_of_insurance_date": Dated(setting.this_year((10, 31)), "8")}
    if cancellation := _cancellation(setting, edition):
        change = (11, 30) if cancellation == SPRING else (6, 30)
        termination = None
        if edition >= 2025 and cancellation == FALL and setting.state in NORTHWEST:
            termination = (10, 31)
        dates |= contract_dates(
            setting,
            change=change,
            cancellation=cancellation,
            termination=termination,
            sections=("4", "5"),
        )
    return dates


def _cancellation(setting: Setting, edition: int) -> MonthDay | None:
    if setting.state in ("AL", "GA"):
        return (9, 30)
    if edition < 2025:
        if setting.has_fall_planting:
            return FALL
        return SPRING
    if setting.state in SPRING_STATES or setting.is_in("ID", *SPRING_IDAHO):
        return SPRING
    if setting.state in FALL_STATES + NORTHWEST:
        return FALL
    return None
