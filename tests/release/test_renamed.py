"""The table of former names: other programs can use them, and Windrow does not."""

import ast
import subprocess
import sys
from importlib import import_module
from importlib.util import resolve_name as absolute_name
from pathlib import Path
from pkgutil import resolve_name
from unittest import mock

import pytest

from policies import renamed
from policies.renamed import RENAMED
from tests.operations.installation import ROOT

from .interface import PACKAGES


def is_a_package(name):
    return (ROOT / name.replace(".", "/") / "__init__.py").exists()


@pytest.mark.parametrize("former", RENAMED)
def test_a_former_name_gives_the_very_thing_that_it_became(former):
    current = resolve_name(RENAMED[former])
    if is_a_package(former):
        names = {}
        exec(f"from {former} import *", names)
        assert all(names[name] is value for name, value in vars(current).items() if name[0] != "_")
    else:
        assert resolve_name(former) is current


def test_a_former_module_is_imported_in_every_way_and_without_django():
    program = """
import sys
import policies.states
from policies import parsing
from policies.calendar import Span
from policies.provisions.basic.numbers import plural
assert "django" not in sys.modules
print(policies.states.STATES["ND"].name, parsing.read_number("1,200"), plural(2, Span.__name__))
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "North Dakota 1200 2 Spans\n", done.stderr


@pytest.mark.parametrize(
    ("former", "current"),
    [
        ("claims.sweep.BATCH", "claims.upkeep.sweep:BATCH"),
        ("policies.book.FEW_MATCHES", "policies.book.underwriting:FEW_MATCHES"),
        ("policies.provisions.basic.numbers.day", "policies.provisions.wording:day"),
    ],
)
def test_patching_a_former_name_patches_what_it_became(former, current):
    usual = resolve_name(current)
    with mock.patch(former, "patched"):
        assert resolve_name(current) == "patched"
    assert resolve_name(current) is usual


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("policies.nothing")
    for name in ("policies.book", "policies.provisions.basic.numbers"):
        assert not hasattr(import_module(name), "nothing")


def names_used(source, package):
    """Dotted names that a file imports, or holds as text for Django or a test to import."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            module = absolute_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{each.name}" for each in node.names)
        elif isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def is_former(name):
    for former in RENAMED:
        dotted = former.replace(":", ".")
        if not f"{name}.".startswith(f"{dotted}."):
            continue
        if not is_a_package(former):
            return True
        inside = name.removeprefix(f"{dotted}.").partition(".")[0]
        if not (ROOT / dotted.replace(".", "/") / f"{inside}.py").exists():
            return True
    return False


@pytest.mark.parametrize(
    ("source", "is_found"),
    [
        ("from .files import load_file", True),
        ("from policies import book", True),
        ("from policies.book import save_unit", True),
        ("import claims.sweep", True),
        ("from .provisions.basic.numbers import day", True),
        ("MIDDLEWARE = ['policies.access.AccessMiddleware']", True),
        ("from policies.book import acreage", False),
        ("from .book.records import load_file", False),
        ("from .provisions.basic.numbers import total", False),
    ],
)
def test_what_counts_as_using_a_former_name(source, is_found):
    assert any(map(is_former, names_used(source, "policies"))) is is_found


def test_windrow_itself_uses_no_former_name():
    files = {file for folder in (*PACKAGES, "tests") for file in (ROOT / folder).rglob("*.py")}
    files -= set(ROOT.glob("*/migrations/*.py"))  # a released one is never edited
    used = []
    for file in files - {Path(__file__), Path(renamed.__file__)}:
        package = ".".join(file.parent.relative_to(ROOT).parts)
        names = names_used(file.read_bytes(), package)
        used += [(str(file), name) for name in names if is_former(name)]
    assert used == []
