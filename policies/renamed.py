"""Released Python names that have moved, and the import hook that keeps them working.

A former module is the very module that took its place, so patching one patches both. Names are
looked up only when asked for, which lets this table speak for the apps above this one too.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# Django stores this path with every sign-in, and signs out anyone whose path is not in its
# settings. So it is data, and stays as it was released.
SIGN_IN_BACKEND = "policies.staff.StaffBackend"

# A whole module, or one `module:name`. On the left as it was released, on the right as it is now.
RENAMED = {
    "claims.audit": "claims.settling.audit",
    "claims.authority": "claims.settling.authority",
    "claims.cases": "claims.settling.cases",
    "claims.checks": "claims.settling.checks",
    "claims.deadlines": "claims.deadlines.reconciler",
    "claims.differences": "claims.settling.differences",
    "claims.forecast": "claims.upkeep.forecast",
    "claims.isolation": "claims.upkeep.isolation",
    "claims.outbox": "claims.deadlines.mailing",
    "claims.payments": "claims.accounts.payments",
    "claims.refresh": "claims.upkeep.refresh",
    "claims.reminders": "claims.deadlines.reminders",
    "claims.reports": "claims.settling.reports",
    "claims.schedule": "claims.deadlines.schedule",
    "claims.sweep": "claims.upkeep.sweep",
    "policies.access": "policies.office.access",
    "policies.acreage": "policies.book.acreage",
    "policies.book": "policies.book.underwriting",
    "policies.bulk": "policies.models.bulk",
    "policies.calendar": "policies.web.season_chart",
    "policies.changes": "policies.models.locks",
    "policies.counties": "policies.terms.counties",
    "policies.coverage": "policies.book.coverage",
    "policies.documents": "policies.web.documents",
    "policies.facts": "policies.formats.facts",
    "policies.files": "policies.book.records",
    "policies.forms.base": "policies.web.forms",
    "policies.forms.fields": "policies.web.fields",
    "policies.history": "policies.web.history",
    "policies.impact": "policies.terms.impact",
    "policies.imports.tables": "policies.formats.rows",
    "policies.lists": "policies.web.lists",
    "policies.office": "policies.office.settings",
    "policies.pages": "policies.web.pages",
    "policies.parsing": "policies.formats.parsing",
    "policies.provisions.basic.clock:shown_time": "policies.provisions.wording:shown_time",
    "policies.provisions.basic.numbers:day": "policies.provisions.wording:day",
    "policies.provisions.basic.numbers:dollars": "policies.provisions.wording:dollars",
    "policies.provisions.basic.numbers:figure": "policies.provisions.wording:figure",
    "policies.provisions.basic.numbers:percent": "policies.provisions.wording:percent",
    "policies.provisions.basic.numbers:plural": "policies.provisions.wording:plural",
    "policies.provisions.basic.numbers:trimmed": "policies.provisions.wording:trimmed",
    "policies.receipts": "policies.web.idempotency",
    "policies.spreadsheets": "policies.formats.spreadsheets",
    "policies.staff": "policies.office.staff",
    "policies.states": "policies.formats.states",
    "policies.terms": "policies.terms.county_terms",
    "policies.uploads": "policies.formats.uploads",
}


def _renamed_within(module: str) -> dict[str, str]:
    """The names that have left a module, whatever the module was called when they were in it."""
    found = {}
    for former, current in RENAMED.items():
        former_module, _, name = former.partition(":")
        if name and RENAMED.get(former_module, former_module) == module:
            found[name] = current
    return found


def _former_name(module: str, name: str) -> Any:
    """The `__getattr__` of a module that names have left, or whose path a package has taken."""
    if current := _renamed_within(module).get(name):
        return resolve_name(current)
    if module in RENAMED and not _is_submodule(module, name):
        successor = import_module(RENAMED[module])
        if name == "__all__":  # for `import *`
            return [each for each in vars(successor) if not each.startswith("_")]
        if not name.startswith("__") and hasattr(successor, name):
            return getattr(successor, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _is_submodule(package: str, name: str) -> bool:
    """Python asks a package for a submodule before importing it. That must import no other."""
    return PathFinder.find_spec(name, sys.modules[package].__path__) is not None


class _WithFormerNames(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_former_name, module.__name__)


class _Successor(Loader):
    def exec_module(self, module: ModuleType) -> None:
        # An import gives whatever it finds here once the module has run.
        sys.modules[module.__name__] = import_module(RENAMED[module.__name__])


class Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in RENAMED and not _renamed_within(name):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, _Successor())
        spec.loader = _WithFormerNames(name, spec.origin)
        return spec
