"""Bringing files in. Each app registers its own kinds."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .base import Importer

KINDS: dict[str, type["Importer"]] = {}


def register(*importers: type["Importer"]) -> None:
    KINDS.update({importer.kind: importer for importer in importers})
