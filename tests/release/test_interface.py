"""A program written against a release finds all that it used."""

import inspect
import re
from importlib import import_module

import pytest

from . import interface

UNFILLED = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def breaks(released, today):
    """What is no longer offered, and what an old caller would now be refused for leaving out."""
    lost = [line for line in released if line not in today and " needs " not in line]
    known = {(line.split()[0], line.split()[2]) for line in released if " takes " in line}
    demanded = []
    for line in today:
        if " needs " in line and line not in released:
            subject, _, place = line.split()
            holder = place.rpartition(".")[0]
            was_used = (subject, holder) in known if holder else f"{subject} exists" in released
            if was_used:
                demanded.append(line)
    return lost + demanded


@pytest.mark.parametrize("part", ["routes", "tasks", "commands", "api"])
def test_all_that_was_released_is_still_offered(release, part):
    assert release.interface[part]
    assert breaks(release.interface[part], set(getattr(interface, part)())) == []


@pytest.mark.parametrize(
    ("today", "is_broken"),
    [
        (["pay takes body.on date", "pay needs body.on"], False),
        (["pay takes body.on date"], False),
        (["pay takes body.on date", "pay needs body.debt.amount", "void needs --why"], False),
        (["pay takes body.on string"], True),
        (["pay takes body.on date", "pay needs body.payee"], True),
        (["pay takes body.on date", "pay needs --payee"], True),
    ],
)
def test_what_counts_as_a_break(today, is_broken):
    always = ["pay exists", "pay takes body object"]
    released = [*always, "pay takes body.on date", "pay needs body.on"]
    assert bool(breaks(released, [*always, *today])) is is_broken


def takes_every_call(function, released_parameters):
    """The shortest call, and the longest both by position and by keyword."""
    parameters = inspect.signature(eval(f"lambda {released_parameters}: None")).parameters.values()
    named = [each for each in parameters if each.kind not in UNFILLED]
    by_position = [each.name for each in named if each.kind is not each.KEYWORD_ONLY]
    today = inspect.signature(function)
    open_ended = {each.kind for each in parameters if each.kind in UNFILLED}
    if open_ended - {each.kind for each in today.parameters.values()}:
        return False
    required = [each.name for each in named if each.default is each.empty]
    try:
        today.bind(**{name: name for name in required})
        today.bind(**{each.name: each.name for each in named})
        placed = today.bind_partial(*by_position).arguments
    except TypeError:
        return False
    return all(placed.get(name) == name for name in by_position if name in today.parameters)


@pytest.mark.parametrize(
    ("function", "is_enough"),
    [
        (lambda unit, kind=None, *, by: None, True),
        (lambda unit, kind=None, on=None, *, by=None: None, True),
        (lambda unit, kind, *, by: None, False),
        (lambda unit, *, by, kind=None: None, False),
        (lambda unit, on=None, kind=None, *, by: None, False),
        (lambda claim, kind=None, *, by: None, False),
        (lambda unit, kind=None, *, by, on: None, False),
    ],
)
def test_what_counts_as_the_same_call(function, is_enough):
    assert takes_every_call(function, "unit, kind=None, *, by") is is_enough


def is_declared(owner, name):
    """A field of a dataclass or a pydantic model may be no attribute of its class."""
    return any(name in inspect.get_annotations(each) for each in getattr(owner, "__mro__", ()))


def fault_of(line):
    module, path, parameters = re.fullmatch(r"([\w.]+):([\w.]+)(?:\((.*)\))?", line).groups()
    found = import_module(module)
    for name in path.split("."):
        if not hasattr(found, name):
            return "" if is_declared(found, name) else f"{line} is gone"
        found = getattr(found, name)
    if parameters is None or f"({parameters})" == interface.parameters_of(found):
        return ""
    if takes_every_call(found, parameters):
        return ""
    return f"{line} now takes {interface.parameters_of(found)}"


def test_every_public_python_name_is_there_and_takes_the_same_calls(release, monkeypatch):
    monkeypatch.setattr("gc.freeze", lambda: None)  # config.wsgi would freeze the test's garbage
    assert release.interface["python_names"]
    assert [fault for line in release.interface["python_names"] if (fault := fault_of(line))] == []
