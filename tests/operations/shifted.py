"""Settings for a process that a test starts: the real ones, on a clock that the test has moved."""

import os
import time

import time_machine

from config.settings import *  # noqa: F403

time_machine.travel(time.time() + float(os.environ["WINDROW_TEST_SHIFT"]), tick=True).start()
