"""The states, with the FIPS codes that RMA uses."""

from typing import NamedTuple


class State(NamedTuple):
    abbreviation: str
    code: str
    name: str


_STATES = """
AL 01 Alabama|AK 02 Alaska|AZ 04 Arizona|AR 05 Arkansas|CA 06 California|CO 08 Colorado
CT 09 Connecticut|DE 10 Delaware|DC 11 District of Columbia|FL 12 Florida|GA 13 Georgia
HI 15 Hawaii|ID 16 Idaho|IL 17 Illinois|IN 18 Indiana|IA 19 Iowa|KS 20 Kansas|KY 21 Kentucky
LA 22 Louisiana|ME 23 Maine|MD 24 Maryland|MA 25 Massachusetts|MI 26 Michigan|MN 27 Minnesota
MS 28 Mississippi|MO 29 Missouri|MT 30 Montana|NE 31 Nebraska|NV 32 Nevada|NH 33 New Hampshire
NJ 34 New Jersey|NM 35 New Mexico|NY 36 New York|NC 37 North Carolina|ND 38 North Dakota
OH 39 Ohio|OK 40 Oklahoma|OR 41 Oregon|PA 42 Pennsylvania|PR 72 Puerto Rico|RI 44 Rhode Island
SC 45 South Carolina|SD 46 South Dakota|TN 47 Tennessee|TX 48 Texas|UT 49 Utah|VT 50 Vermont
VA 51 Virginia|WA 53 Washington|WV 54 West Virginia|WI 55 Wisconsin|WY 56 Wyoming
"""

STATES = {
    entry[:2]: State(*entry.split(" ", 2))
    for row in _STATES.strip().splitlines()
    for entry in row.split("|")
}
STATE_CHOICES = [(state.abbreviation, state.name) for state in STATES.values()]
_BY_ANY_NAME = {name.lower(): state for state in STATES.values() for name in state}


def find_state(text: str) -> State | None:
    """By name, abbreviation or code, with or without its leading zero."""
    cleaned = " ".join(text.replace(".", "").lower().split())
    if cleaned.isdigit():
        cleaned = cleaned.zfill(2)
    return _BY_ANY_NAME.get(cleaned)
