"""The real settings, on a data folder of the test process's own."""

import atexit
import os
import shutil
import tempfile

os.environ["WINDROW_DATA"] = tempfile.mkdtemp(prefix="windrow-test-")
os.environ["SECRET_KEY"] = "only for tests"
for name in ("WINDROW_DEMO", "WINDROW_ENV", "REDIS_URL", "EMAIL_URL", "S3_BUCKET"):
    os.environ.pop(name, None)
atexit.register(shutil.rmtree, os.environ["WINDROW_DATA"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
