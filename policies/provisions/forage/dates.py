"""Sections 3, 4 and 7. From 2023 the insurance period is a county term."""

from ..basic.dates import Dated, Setting, contract_dates

MOUNTAIN_CALIFORNIA = ("Lassen", "Modoc", "Mono", "Shasta", "Siskiyou")
APRIL_STATES = ("CA", "CO", "ID", "NE", "NV", "OR", "UT", "WA")
OCTOBER_STATES = {2001: ("CA", "NV", "UT"), 2023: ("AZ", "CA")}


def _grows_all_year(setting: Setting) -> bool:
    return setting.state == "CA" and not setting.is_in("CA", *MOUNTAIN_CALIFORNIA)


def provision_dates(setting: Setting, edition: int) -> dict[str, Dated]:
    cancellation = (10, 31) if setting.state in OCTOBER_STATES[edition] else (9, 30)
    dates = contract_dates(setting, change=(6, 30), cancellation=cancellation, sections=("3", "4"))
    if edition < 2023:
        if _grows_all_year(setting):
            attaches = (12, 1)
            ends = (11, 30)
        else:
            attaches = (10, 16)
            ends = (10, 15)
        dates["attachment_date"] = Dated(setting.year_before(attaches), "7(a)")
        dates["end_of_insurance_date"] = Dated(setting.this_year(ends), "7(b)(6)")
    return dates


def first_spring_attachment(setting: Setting) -> Dated:
    """When insurance first attaches to forage seeded in the spring before (2001 edition)."""
    if _grows_all_year(setting):
        return Dated(setting.year_before((12, 1)), "7(a)(2)")
    if setting.state in APRIL_STATES:
        return Dated(setting.this_year((4, 15)), "7(a)(1)(i)")
    return Dated(setting.this_year((5, 22)), "7(a)(1)(ii)")
