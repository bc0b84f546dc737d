"""Where this installation keeps its data. Read before Django starts, so it imports none of it."""

import hashlib
import os
import secrets
import tempfile
import tomllib
from contextlib import suppress
from importlib import metadata
from pathlib import Path

PACKAGE_ROOT = Path(__file__).resolve().parent.parent
IN_CHECKOUT = not (PACKAGE_ROOT / "config" / "site").is_dir()
PACKAGES_WITH_STATIC_FILES = ("django-include-bootstrap", "django-js-lib-leaflet", "django-ninja")


def version() -> str:
    if not IN_CHECKOUT:
        return metadata.version("windrow")
    project = tomllib.loads((PACKAGE_ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return str(project["version"])


def release_digest(site: Path) -> str:
    """Changes with anything that a browser keeps: our static files and pages, and a library's."""
    digest = hashlib.sha256(version().encode())
    for package in PACKAGES_WITH_STATIC_FILES:
        digest.update(metadata.version(package).encode())
    for path in sorted([*site.glob("static/**/*.*"), *site.glob("templates/**/*.html")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def is_demo() -> bool:
    return os.environ.get("WINDROW_DEMO", "").lower() in ("1", "true", "yes")


def is_production() -> bool:
    return os.environ.get("WINDROW_ENV") == "production"


def has_plain_logs() -> bool:
    """They quote addresses and errors whole, so production never has them."""
    return os.environ.get("LOG_FORMAT") == "plain" and not is_production()


def data_folder() -> Path:
    if chosen := os.environ.get("WINDROW_DATA"):
        return Path(chosen).expanduser().resolve()
    if IN_CHECKOUT:
        return PACKAGE_ROOT / ".data"
    return Path.home() / ".local/share/windrow"


def office_folder() -> Path:
    """Uploads, mail and the task queue. The demo's are kept apart from a real office's."""
    if is_demo():
        return data_folder() / "demo"
    return data_folder() / "office"


def embedded_database_name() -> str:
    if is_demo():
        return "windrow_demo"
    return "windrow"


def stored_secret_key() -> str | None:
    try:
        return (data_folder() / "secret-key").read_text()
    except OSError:
        return None


def prepare_data_folder() -> None:
    folder = data_folder()
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    office_folder().mkdir(exist_ok=True, mode=0o700)
    if not stored_secret_key():
        # Linked into place: a crash leaves no half key, and two starts at once agree on one.
        with tempfile.NamedTemporaryFile("w", dir=folder) as key, suppress(FileExistsError):
            key.write(secrets.token_urlsafe(50))
            key.flush()
            os.fsync(key.fileno())
            os.link(key.name, folder / "secret-key")
