"""A crop needs no form, template or migration."""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def test_a_made_up_crop_goes_through_the_whole_application():
    # The importers read the registry as they load, so the crop needs a process of its own.
    command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.sixth_crop.plugin"]
    result = subprocess.run(
        [*command, "-p", "no:cacheprovider", HERE / "journey.py"],
        cwd=HERE.parents[1],
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
