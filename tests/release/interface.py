"""What Windrow offers to other programs, as lines of text that two versions can be compared by.

Run as a script, it prints those of whichever Windrow is on PYTHONPATH. So it imports none itself.
"""

import ast
import enum
import inspect
import json
import logging
from importlib import import_module
from pathlib import Path
from typing import TypeVar

import django
from django.conf import settings
from django.core.management import BaseCommand, get_commands, load_command_class
from django.test import Client
from django.urls import URLResolver, get_resolver

PACKAGES = ("config", "policies", "appraisals", "claims")
# These are reached through routes and commands, and not by their Python names.
PRIVATE_PARTS = {"views", "forms", "management", "migrations", "api", "demo", "cli", "embedded"}


def routes(patterns=None, prefix="/"):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + str(pattern.pattern)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, path)
        else:
            yield f"{path} is {pattern.name}"


def tasks():
    app = import_module("config.celery").app
    app.loader.import_default_modules()
    return [name for name in app.tasks if name.startswith(PACKAGES)]


# Commands and the API. A line says what one `takes` or `gives`, or what it `needs` to be given.


def commands():
    usual = {action.dest for action in BaseCommand().create_parser("", "")._actions}
    for name, package in get_commands().items():
        if package not in PACKAGES:
            continue
        yield f"{name} exists"
        parser = load_command_class(package, name).create_parser("windrow", name)
        own = [action for action in parser._actions if action.dest not in usual]
        positional = [action for action in own if not action.option_strings]
        for action in own:
            for argument in action.option_strings or [f"argument{positional.index(action) + 1}"]:
                yield from _argument(name, argument, action)


def _argument(command, argument, action):
    counts = {None: [1], "?": [1], "+": [1, "many"], "*": [1, "many"]}
    for count in counts.get(action.nargs, [action.nargs]):
        yield f"{command} takes {argument} values:{count}"
    for choice in action.choices or ():
        yield f"{command} takes {argument} ={choice}"
    if action.required:
        yield f"{command} needs {argument}"


def api():
    document = Client(SERVER_NAME="localhost").get("/api/v1/openapi.json").json()
    schemas = document["components"]["schemas"]
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            name = f"{method.upper()}:{path}"
            yield f"{name} exists"
            yield from (f"{name} {line}" for line in _taken(operation, schemas))
            yield from (f"{name} {line}" for line in _given(operation, schemas))


def _taken(operation, schemas):
    inputs = {}
    for parameter in operation.get("parameters", ()):
        place = f"{parameter['in']}:{parameter['name']}"
        inputs[place] = parameter["schema"]
        if parameter["required"]:
            yield f"needs {place}"
    for content in operation.get("requestBody", {}).get("content", {}).values():
        inputs["body"] = content.get("schema", {})
    for root, whole in inputs.items():
        for place, schema in _fields(root, whole, schemas):
            yield f"takes {place} {_type_of(schema)}"
            yield from (f"takes {place} ={value}" for value in schema.get("enum", ()))
            yield from (f"needs {place}.{name}" for name in schema.get("required", ()))


def _given(operation, schemas):
    """A field's types are on one line, because a reader is broken by a new one, such as null."""
    for status, response in operation["responses"].items():
        for media_type, content in response.get("content", {}).items():
            yield f"gives {status} {media_type}"
            if not status.startswith("2"):
                continue
            types = {}
            for place, schema in _fields(status, content.get("schema", {}), schemas):
                types.setdefault(place, set()).add(_type_of(schema))
            yield from (f"gives {place} {'|'.join(sorted(types[place]))}" for place in types)


def _fields(place, schema, schemas):
    if "$ref" in schema:
        yield from _fields(place, schemas[schema["$ref"].rpartition("/")[2]], schemas)
    elif alternatives := schema.get("anyOf") or schema.get("allOf"):
        for alternative in alternatives:
            yield from _fields(place, alternative, schemas)
    else:
        yield place, schema
        for name, inner in schema.get("properties", {}).items():
            yield from _fields(f"{place}.{name}", inner, schemas)
        if "items" in schema:
            yield from _fields(f"{place}[]", schema["items"], schemas)


def _type_of(schema):
    return schema.get("format") or schema.get("type") or "anything"


# Python names


def python_names():
    """Each as `module:name`, and with its parameters if it can be called."""
    for package in PACKAGES:
        folder = Path(import_module(package).__file__).parent
        for file in folder.rglob("*.py"):
            parts = file.relative_to(folder.parent).with_suffix("").parts
            if PRIVATE_PARTS.isdisjoint(parts):
                module = import_module(".".join(parts).removesuffix(".__init__"))
                yield from _names_in(f"{module.__name__}:", module, ast.parse(file.read_text()))
                for name in getattr(module, "__all__", ()):
                    yield f"{module.__name__}:{name}{parameters_of(getattr(module, name))}"


def _names_in(prefix, owner, tree):
    for statement in tree.body:
        for name in _defined_by(statement):
            value = getattr(owner, name, None)
            is_plumbing = name == "Meta" or isinstance(value, TypeVar | logging.Logger)
            if name.startswith("_") or is_plumbing:
                continue
            is_definition = isinstance(statement, ast.FunctionDef | ast.ClassDef)
            yield f"{prefix}{name}{parameters_of(value) if is_definition else ''}"
            if isinstance(statement, ast.ClassDef):
                yield from _names_in(f"{prefix}{name}.", value, statement)


def _defined_by(statement):
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign):
        targets = statement.targets
    elif isinstance(statement, ast.AnnAssign):
        targets = [statement.target]
    else:
        return []
    names = [node for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def parameters_of(value):
    """With no annotations, and with None for every default."""
    if isinstance(value, enum.EnumType):
        return ""
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return ""
    bare = []
    for parameter in parameters:
        default = parameter.empty if parameter.default is parameter.empty else None
        bare.append(inspect.Parameter(parameter.name, parameter.kind, default=default))
    return str(inspect.Signature(bare))


if __name__ == "__main__":
    django.setup()
    settings.SECRET_KEY_IS_KEPT = True  # or config.wsgi refuses to be imported
    parts = (routes, tasks, commands, api, python_names)
    print(json.dumps({part.__name__: sorted(set(part())) for part in parts}, indent=1))
