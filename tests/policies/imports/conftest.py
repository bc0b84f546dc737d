import pytest

from .files import load_samples
from .shapes import Importing


@pytest.fixture
def tickets(db, tmp_path):
    load_samples("county-dates", "book")
    return Importing("production", tmp_path)


@pytest.fixture
def book(db, tmp_path):
    return Importing("book", tmp_path)
