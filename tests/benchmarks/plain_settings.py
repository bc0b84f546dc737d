"""The middleware that `startproject` gives, to set a bare request beside."""

from config.settings import *  # noqa: F403
from config.settings import MIDDLEWARE

ROOT_URLCONF = "tests.benchmarks.urls"
MIDDLEWARE = [
    "tests.benchmarks.urls.count_queries",
    *(name for name in MIDDLEWARE if name.startswith("django.")),
]
