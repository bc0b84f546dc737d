from datetime import datetime, timedelta

import pytest
import time_machine
from django.conf import global_settings

from tests.operations.installation import Site

from .releases import RELEASES


@pytest.fixture(scope="session", params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def restoration(release, tmp_path_factory):
    """The data folder that today's `restore` makes of the release's backup, and what it said."""
    site = Site(tmp_path_factory.mktemp("restored"))
    try:
        yield site.data, site.manage("restore", release.backup)
    finally:
        site.remove()


@pytest.fixture
def restored(release, restoration, tmp_path, settings, django_db_blocker):
    """A copy of that office as the test's database, an hour after the backup was made."""
    site = Site(tmp_path)
    site.copy_data(restoration[0])
    settings.DEMO = True
    settings.SECRET_KEY = release.office["secret_key"]
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    settings.MEDIA_ROOT = site.data / "office/uploads"
    now = datetime.fromisoformat(release.office["recorded_at"]) + timedelta(hours=1)
    with time_machine.travel(now), django_db_blocker.unblock(), site.as_default_database():
        yield site
    site.remove()
