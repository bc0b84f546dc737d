import gc
import os
from contextlib import ExitStack
from datetime import UTC, datetime

import pytest
import time_machine
from django.db import connection

from . import database
from .office import TestOffice

# A Wednesday. In New York it is noon.
NOW = datetime(2026, 8, 5, 16, tzinfo=UTC)


def pytest_collection_finish():
    """What is loaded by now stays to the end, so the collector need not scan it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker, worker_id):
    """In place of pytest-django's own, which would migrate from nothing in every worker."""
    with ExitStack() as stack:
        with django_db_blocker.unblock():
            if os.environ.get("DATABASE_URL"):
                template = database.server_template()
            else:
                template = stack.enter_context(database.embedded_template())
            name = f"test_{connection.settings_dict['NAME']}_{worker_id}"
            stack.enter_context(database.copy_of(template, name))
        yield
        with django_db_blocker.unblock():
            stack.close()


@pytest.fixture
def clock():
    """Time stands still at NOW until a test moves it."""
    with time_machine.travel(NOW, tick=False) as traveller:
        yield traveller


@pytest.fixture
def office(db, clock):
    return TestOffice()
