"""Bringing files in. Each app registers its own kinds."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .base import Importer

KINDS: dict[str, type["Importer"]] = {}


def kinds_with_an_export() -> list[str]:
    """The office's own files, as against RMA's."""
    return [
        kind for kind, importer in KINDS.items() if importer.headings() or importer.shape_formats
    ]


def register(*importers: type["Importer"]) -> None:
    KINDS.update({importer.kind: importer for importer in importers})
