import os
import shutil
from datetime import UTC, datetime

import pytest
import time_machine
from django.db import connection

from config import environment
from config.embedded.postgres import EmbeddedPostgres

from .office import TestOffice

# A Wednesday. In New York it is noon.
NOW = datetime(2026, 8, 5, 16, tzinfo=UTC)


def needs(program, *other_names):
    """The path of a program that CI installs. Elsewhere, a test that lacks it is skipped."""
    if path := next(filter(None, map(shutil.which, (program, *other_names))), None):
        return path
    if os.environ.get("WINDROW_NO_SKIPS"):
        pytest.fail(f"{program} is not installed")
    return pytest.skip(f"{program} is not installed")


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings_parallel_suffix):
    if os.environ.get("DATABASE_URL"):
        yield
        return
    with EmbeddedPostgres(environment.data_folder()).running():
        yield
        connection.close()


@pytest.fixture
def clock():
    """Time stands still at NOW until a test moves it."""
    with time_machine.travel(NOW, tick=False) as traveller:
        yield traveller


@pytest.fixture
def office(db, clock):
    return TestOffice()
