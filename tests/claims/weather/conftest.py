import pytest

from policies.models import Policyholder
from tests.land import give_boundary, square
from tests.policies.imports.files import run, saved


@pytest.fixture
def load(tmp_path, db):
    """By default, the file of the day before the tests' own."""

    def load(content, name="260804_rpts_filtered.csv", *options):
        return run("import_weather", saved(tmp_path, content, name), *options)

    return load


@pytest.fixture
def mapped(office):
    """A unit of 100 acres of cabbage, insured for $200,000, some metres from the usual place."""

    def make(east=0, north=0, line=None, **fields):
        unit = office.unit("cabbage", line or {}, **fields)
        give_boundary(office.field(unit), square(100, east, north))
        Policyholder.objects.filter(policies=unit.policy).update(phone="(585) 555-0142")
        return unit

    return make
