"""BP 34(a)(2), CAT 3, and which crop years the rule of November 2025 may reach."""

from datetime import date
from decimal import Decimal

import pytest

from policies.provisions.basic.later_amendment import may_apply
from policies.provisions.basic.units import cat_unit_of, too_few_in_a_parcel


@pytest.mark.parametrize(
    ("parcels", "qualifies"),
    [
        ((80, 10, 10), True),
        ((100, 20), True),
        ((40, 10), True),
        ((660, 1), True),
        ((5, 5, 5, 5, 5, 5), True),
        ((100, 1), False),
        ((100, 19), False),
        ((41, 10), False),
    ],
)
def test_an_enterprise_units_parcels(parcels, qualifies):
    acres = {str(place): Decimal(each) for place, each in enumerate(parcels)}
    assert (not too_few_in_a_parcel(acres)) is qualifies


def test_the_endorsements_own_example_makes_four_units():
    own_land_and_cash_leases = [(1, ""), (1, "Dahl"), (1, "Eide")]
    share_leases = [("0.5", "Aas"), ("0.5", "Berg"), ("0.75", "Carlson")]
    land = own_land_and_cash_leases + share_leases
    assert len({cat_unit_of(Decimal(share), landlord) for share, landlord in land}) == 4


@pytest.mark.parametrize(
    ("crop_year", "next_change", "applies"),
    [
        (2025, date(2025, 11, 30), False),
        (2026, date(2026, 11, 30), True),
        (2026, date(2026, 6, 30), False),
        (2026, None, True),
        (2027, date(2027, 6, 30), True),
    ],
)
def test_where_the_later_amendment_may_apply(crop_year, next_change, applies):
    assert may_apply(crop_year, [next_change]) is applies
