import os
import sys
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from .record import record  # noqa: E402

checkout, target = (Path(argument).resolve() for argument in sys.argv[1:])
record(checkout, target)
