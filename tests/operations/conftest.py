import pytest

from tests.conftest import NOW
from tests.database import migrated_data
from tests.office import TestOffice

from .installation import Site
from .servers import MailServer, Redis


@pytest.fixture
def new_site(tmp_path):
    sites = []

    def make():
        sites.append(Site(tmp_path / f"site{len(sites)}"))
        return sites[-1]

    yield make
    for site in sites:
        site.remove()


@pytest.fixture
def fresh(new_site):
    """Nothing has been run here yet."""
    return new_site()


@pytest.fixture
def stopped(new_site):
    """An empty office, with nothing running."""
    site = new_site()
    site.copy_data(migrated_data())
    return site


@pytest.fixture
def site(stopped, clock, settings, django_db_blocker):
    """An empty office that the test shares with the processes that it starts."""
    stopped.env["SECRET_KEY"] = settings.SECRET_KEY
    stopped.set_clock(NOW)
    settings.MEDIA_ROOT = stopped.data / "office/uploads"
    with django_db_blocker.unblock(), stopped.as_default_database():
        yield stopped


@pytest.fixture
def staffed(site):
    return TestOffice()


@pytest.fixture
def redis(site, tmp_path):
    server = Redis(tmp_path)
    server.start()
    site.env["REDIS_URL"] = server.url
    yield server
    server.stop()


@pytest.fixture
def mail_server(site):
    server = MailServer()
    server.start()
    site.env["EMAIL_URL"] = server.url
    yield server
    server.stop()
