import sys

import pytest

from config import cli


def test_a_package_that_an_upgrade_needs_is_named(monkeypatch):
    def setup():
        raise ModuleNotFoundError(name="shapely")

    monkeypatch.setattr(sys, "argv", ["manage.py", "check"])
    monkeypatch.setattr(cli.django, "setup", setup)
    monkeypatch.setattr(cli, "_stop_on_signals", lambda: None)
    with pytest.raises(SystemExit, match="shapely is not installed"):
        cli.main()
