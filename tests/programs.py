"""Programs from outside Python that some tests need."""

import os
import shutil

import pytest


def needs(program, *other_names):
    """The path of a program that CI installs. Elsewhere, a test that lacks it is skipped."""
    if path := next(filter(None, map(shutil.which, (program, *other_names))), None):
        return path
    if os.environ.get("WINDROW_NO_SKIPS"):
        pytest.fail(f"{program} is not installed")
    return pytest.skip(f"{program} is not installed")
