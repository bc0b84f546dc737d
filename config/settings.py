"""Settings come from the environment; docs/operations.md lists them."""

import os
import secrets
from datetime import UTC, datetime, timedelta
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
import font_source_sans_pro
import pghistory
from django.core.exceptions import ImproperlyConfigured

from policies.renamed import SIGN_IN_BACKEND

from . import addresses, environment
from .embedded.postgres import SUPERUSER, EmbeddedPostgres

django_stubs_ext.monkeypatch()
env = environ.Env()

VERSION = environment.version()
DEMO = environment.is_demo()
PRODUCTION = environment.is_production()
OFFICE_FOLDER = environment.office_folder()
SITE_FOLDER = environment.PACKAGE_ROOT
if not environment.IN_CHECKOUT:  # the wheel keeps the templates and static files in a package
    SITE_FOLDER /= "config/site"
SITE_URL = (env.str("WINDROW_URL", "") or "http://127.0.0.1:8000").rstrip("/")
FIRST_ADMINISTRATOR_PAGE = env.bool("WINDROW_SETUP", False)

# Secrets are read directly, because django-environ takes a leading $ for another variable's name.
_given_key = os.environ.get("SECRET_KEY", "")
if env.str("WINDROW_ENV", "") and not PRODUCTION:
    raise ImproperlyConfigured("WINDROW_ENV must be `production`, or not set.")
if not SITE_URL.startswith(("http://", "https://")):
    raise ImproperlyConfigured("WINDROW_URL must start with https:// or http://.")
if PRODUCTION and len(_given_key) < 50:
    raise ImproperlyConfigured("production needs SECRET_KEY, of 50 random characters or more.")
if PRODUCTION and DEMO:
    raise ImproperlyConfigured("the demo cannot run in production.")
_kept_key = _given_key or environment.stored_secret_key()
SECRET_KEY_IS_KEPT = bool(_kept_key)
SECRET_KEY = _kept_key or secrets.token_urlsafe(50)

DEBUG = env.bool("DEBUG", False) and not PRODUCTION
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost"]
ALLOWED_HOSTS += env.list("ALLOWED_HOSTS", default=[])
CSRF_TRUSTED_ORIGINS = [SITE_URL]

INSTALLED_APPS = [
    "config",
    "policies",
    "appraisals",
    "claims",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "crispy_bootstrap5",
    "crispy_forms",
    "django_filters",
    "django_include_bootstrap",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_tables2",
    "js_lib_leaflet",
    "ninja",
    "pghistory",
    "pgtrigger",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "config.delivery.Compression",
    "config.delivery.StaticFiles",
    "config.logs.log_requests",
    "config.delivery.refuse_short_bodies",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "policies.office.access.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
CSRF_FAILURE_VIEW = "config.errors.form_expired"

_loaders: list[Any] = [
    "django.template.loaders.filesystem.Loader",
    "django.template.loaders.app_directories.Loader",
]
if not DEBUG:  # under DEBUG, an edited template shows at once
    _loaders = [("django.template.loaders.cached.Loader", _loaders)]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [SITE_FOLDER / "templates"],
        "OPTIONS": {
            "loaders": _loaders,
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "config.navigation.page_frame",
            ],
            "builtins": ["django.templatetags.static", "policies.templatetags.windrow"],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = ["bootstrap5"]
CRISPY_TEMPLATE_PACK = "bootstrap5"
CRISPY_FAIL_SILENTLY = False
DJANGO_TABLES2_TEMPLATE = "parts/table.html"

# Data

_database: dict[str, Any]
if env.str("DATABASE_URL", ""):
    _database = addresses.database_settings(env.str("DATABASE_URL"))
else:
    _database = {
        "ENGINE": "django.db.backends.postgresql",
        "HOST": str(EmbeddedPostgres(environment.data_folder()).socket_folder),
        "PORT": 5432,
        "USER": SUPERUSER,
        "NAME": environment.embedded_database_name(),
    }
_database.setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
PGHISTORY_APPEND_ONLY = True
# Not the start of the transaction, so that changes to different tables keep their order.
PGHISTORY_CREATED_AT_FUNCTION = "clock_timestamp()"
PGHISTORY_CONTEXT_FIELD = pghistory.ContextJSONField()
PGHISTORY_FOREIGN_KEY_FIELD = pghistory.ForeignKey(db_index=False, db_constraint=False)

MEDIA_ROOT = OFFICE_FOLDER / "uploads"
STORAGES: dict[str, Any] = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if bucket := env.str("S3_BUCKET", ""):
    if not find_spec("storages"):
        raise ImproperlyConfigured("S3_BUCKET needs the `s3` extra, or requirements-s3.txt.")
    if not (os.environ.get("S3_ACCESS_KEY") and os.environ.get("S3_SECRET_KEY")):
        raise ImproperlyConfigured("S3_BUCKET needs S3_ACCESS_KEY and S3_SECRET_KEY.")
    from botocore.config import Config  # type: ignore[import-untyped]

    STORAGES["default"] = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": bucket,
            "endpoint_url": env.str("S3_ENDPOINT_URL", "") or None,
            "access_key": os.environ["S3_ACCESS_KEY"],
            "secret_key": os.environ["S3_SECRET_KEY"],
            "region_name": env.str("S3_REGION", "us-east-1"),
            # A larger file is spooled to disk as it is read.
            "max_memory_size": 8 * 1024**2,
            "client_config": Config(
                # An upload holds its policy's lock, so it must not wait minutes for storage.
                connect_timeout=3,
                read_timeout=20,
                retries={"max_attempts": 1},
                # Some compatible stores reject the checksums that boto3 adds unasked.
                request_checksum_calculation="when_required",
                response_checksum_validation="when_required",
            ),
        },
    }
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

RELEASE = environment.release_digest(SITE_FOLDER)
STATIC_URL = "/static/" if DEBUG else f"/static/{RELEASE}/"
STATICFILES_DIRS = [SITE_FOLDER / "static", ("fonts", font_source_sans_pro.font_directory)]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 600

LANGUAGE_CODE = "en-us"
TIME_ZONE = env.str("TIME_ZONE", "America/Chicago")
USE_I18N = False
USE_TZ = True

# Sign-in and security

AUTH_USER_MODEL = "policies.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", SIGN_IN_BACKEND]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}", "OPTIONS": options}
    for name, options in {
        "UserAttributeSimilarityValidator": {},
        "MinimumLengthValidator": {"min_length": 10},
        "CommonPasswordValidator": {},
        "NumericPasswordValidator": {},
    }.items()
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
OTP_TOTP_ISSUER = "Windrow"

# By account, because a whole office may share one address.
AXES_LOCKOUT_PARAMETERS = ["username"]
AXES_USERNAME_CALLABLE = "policies.office.staff.attempted_username"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "registration/locked.html"
AXES_LOCKOUT_CALLABLE = "policies.views.account.locked_out"
SILENCED_SYSTEM_CHECKS = ["axes.W006"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'self'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
if PRODUCTION:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True

API_REQUESTS_PER_MINUTE = env.int("API_REQUESTS_PER_MINUTE", 600)

# Mail

EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_FILE_PATH = OFFICE_FOLDER / "mail"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "Windrow <windrow@localhost>")
if env.str("EMAIL_URL", ""):
    vars().update(addresses.mail_settings(env.str("EMAIL_URL")))

# Celery

SWEEP_SECONDS = env.float("WINDROW_SWEEP_SECONDS", 15)
SWEEP_OVERDUE_AFTER = timedelta(seconds=max(300, SWEEP_SECONDS * 3))
CELERY_BROKER_URL = addresses.broker_address(env.str("REDIS_URL", "") or "filesystem://localhost")
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {
    "socket_connect_timeout": 2,
    "socket_timeout": 10,
    # Beat queues every task again, so none needs redelivering. An acknowledgement sent to Redis
    # can fail, and then holds the worker's slot for good.
    "ack_emulation": False,
}
if not env.str("REDIS_URL", ""):
    CELERY_BROKER_TRANSPORT = "config.embedded.queue:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = dict.fromkeys(
        ("data_folder_in", "data_folder_out"), str(OFFICE_FOLDER / "queue")
    )
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    task: {
        "task": task,
        "schedule": seconds,
        "last_run_at": datetime(2000, 1, 1, tzinfo=UTC),  # so that it is due as beat starts
        "options": {"expires": max(seconds * 2, 30)},
    }
    for task, seconds in {
        "claims.tasks.sweep_deadlines": SWEEP_SECONDS,
        "claims.tasks.refresh_changed_units": SWEEP_SECONDS,
        "claims.tasks.send_mail": SWEEP_SECONDS,
        "claims.tasks.fetch_weather": SWEEP_SECONDS,
        "claims.tasks.watch_storms": SWEEP_SECONDS,
        "policies.tasks.run_imports": min(SWEEP_SECONDS, 2),
        "policies.tasks.clear_expired": 3600,
    }.items()
}

_log_format = "plain" if environment.has_plain_logs() else "json"
_log_level = "INFO" if PRODUCTION else "WARNING"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "config.logs.JsonFormatter"},
        "plain": {"()": "config.logs.PlainFormatter"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": _log_format}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "axes": {"level": "ERROR"},
        "windrow": {"level": env.str("LOG_LEVEL", _log_level).upper()},
    },
}
