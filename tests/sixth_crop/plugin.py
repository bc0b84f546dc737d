"""Registers the made-up crop before Django loads, as a line in the registry would."""

import pytest

from policies.provisions import CROPS

from .quinoa import QUINOA

SHIPPED = dict(CROPS)
CROPS[QUINOA.key] = QUINOA


@pytest.hookimpl(trylast=True)
def pytest_configure():
    from tests import database

    # The database is then that of an office which has yet to upgrade, and is already cached.
    database.CROPS = SHIPPED
