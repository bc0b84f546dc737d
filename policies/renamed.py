"""Released Python names that have moved, and the import hook that keeps them working.

A former name is the very thing that took its place, so to patch one is to patch both. Names are
looked up only when asked for, which lets this table speak for the apps above this one too.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Django stores this path with every sign-in, and signs out anyone whose path is not in its
# settings. So it is data, and stays as it was released.
SIGN_IN_BACKEND = "policies.staff.StaffBackend"

# A whole module, or one `module:name`. On the left as it was released, on the right as it is now.
RENAMED = {
    "appraisals.consents:FLOORS": "policies.provisions.basic.story:FLOORS",
    "appraisals.consents:IMPLIED_BY_ENDING": (
        "policies.provisions.basic.insurability:IMPLIED_BY_ENDING"
    ),
    "appraisals.evidence:THUMBNAIL_SIZE": "policies.formats.photographs:THUMBNAIL_SIZE",
    "claims.audit": "claims.settling.audit",
    "claims.audit:FIGURES": "claims.settling.staleness:FIGURES",
    "claims.audit:verify_approval": "claims.settling.verifying:verify_approval",
    "claims.audit:verify_files": "claims.settling.verifying:verify_files",
    "claims.authority": "claims.settling.authority",
    "claims.cases": "claims.settling.cases",
    "claims.checks": "claims.settling.checks",
    "claims.deadlines": "claims.deadlines.reconciler",
    "claims.differences": "claims.settling.differences",
    "claims.forecast": "claims.upkeep.forecast",
    "claims.isolation": "claims.upkeep.isolation",
    "claims.lifecycle:move": "claims.states:move",
    "claims.lifecycle:settled_state": "claims.states:settled_state",
    "claims.notices:OPENS": "claims.models.notices:OPENS",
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
    "policies.imports.base:Source": "policies.imports.base:SourceFile",
    "policies.imports.book:NOUNS": "policies.imports.book_chunk:NOUNS",
    "policies.imports.sheets:CELLS_REMEMBERED": "policies.imports.layouts:CELLS_REMEMBERED",
    "policies.imports.sheets:EXCEL_ERRORS": "policies.imports.cell_readers:EXCEL_ERRORS",
    "policies.imports.sheets:NOTHING": "policies.imports.cell_readers:NOTHING",
    "policies.imports.tables": "policies.formats.rows",
    "policies.lists": "policies.web.lists",
    "policies.models.book:AcreageLine": "policies.models.acreage:AcreageLine",
    "policies.models.book:AcreageRevision": "policies.models.acreage:AcreageRevision",
    "policies.models.columns:document": "policies.models.columns:json_column",
    "policies.office": "policies.office.settings",
    "policies.pages": "policies.web.pages",
    "policies.pages:NOT_CONTENT": "policies.web.outbox:NOT_CONTENT",
    "policies.parsing": "policies.formats.parsing",
    "policies.provisions.basic.case:LatePlantingTerms": (
        "policies.provisions.basic.terms:LatePlantingTerms"
    ),
    "policies.provisions.basic.case:PlantingTerms": "policies.provisions.basic.terms:PlantingTerms",
    "policies.provisions.basic.case:PricedTerms": "policies.provisions.basic.terms:PricedTerms",
    "policies.provisions.basic.case:Terms": "policies.provisions.basic.terms:Terms",
    "policies.provisions.basic.clock:shown_time": "policies.provisions.wording:shown_time",
    "policies.provisions.basic.duties:Duties": "policies.provisions.basic.deadlines:Duties",
    "policies.provisions.basic.duties:NEAR_HARVEST_DAYS": (
        "policies.provisions.basic.deadlines:NEAR_HARVEST_DAYS"
    ),
    "policies.provisions.basic.insurability:stated": (
        "policies.provisions.basic.insurability:declared_values"
    ),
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
    "policies.terms:Place": "policies.terms.resolving:Place",
    "policies.terms:Terms": "policies.terms.county_terms:ResolvedTerms",
    "policies.terms:TermsBook": "policies.terms.resolving:TermsBook",
    "policies.uploads": "policies.formats.uploads",
}


def _departures() -> dict[str, dict[str, str]]:
    """The single names that have left each module, by what that module is called now."""
    found: dict[str, dict[str, str]] = {}
    for former, current in RENAMED.items():
        module, _, name = former.partition(":")
        if name:
            found.setdefault(RENAMED.get(module, module), {})[name] = current
    return found


_DEPARTURES = _departures()


class _Forwarding(ModuleType):
    """A module that names have left, or a package that has taken a released module's path."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__" and self.__name__ in RENAMED:  # for `import *`
            successor = import_module(RENAMED[self.__name__])
            return [each for each in vars(successor) if not each.startswith("_")]
        if home := self._home_of(name):
            return getattr(*home)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if home := self._home_of(name):
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        if home := self._home_of(name):
            delattr(*home)
        else:
            super().__delattr__(name)

    def _home_of(self, name: str) -> tuple[ModuleType, str] | None:
        """Where a name is now, unless it is this module's own."""
        if name in vars(self) or name.startswith("__"):
            return None
        if current := _DEPARTURES.get(self.__name__, {}).get(name):
            module, _, current_name = current.partition(":")
            return import_module(module), current_name
        # A package's submodules are its own, even before they are imported.
        if self.__name__ in RENAMED and not PathFinder.find_spec(name, self.__path__):
            return import_module(RENAMED[self.__name__]), name
        return None


class _ForwardingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        module.__class__ = _Forwarding


class _Successor(Loader):
    def exec_module(self, module: ModuleType) -> None:
        # An import gives whatever it finds here once the module has run.
        sys.modules[module.__name__] = import_module(RENAMED[module.__name__])


class Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in RENAMED and name not in _DEPARTURES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, _Successor())
        spec.loader = _ForwardingLoader(name, spec.origin)
        return spec
