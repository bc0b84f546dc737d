import pytest

from policies.models import Role


@pytest.fixture
def hailed(farm):
    """Canola insured for $20,000, hailed today, with 40,000 lb harvested. It is owed $12,000."""
    desk = farm("canola")
    desk.notice()
    desk.ticket(40000)
    return desk


@pytest.fixture
def outsider(office):
    """A supervisor of no team."""
    user = office.user("outsider", Role.SUPERVISOR)
    return lambda: office.client(user)
