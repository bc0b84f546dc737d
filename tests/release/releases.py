"""What was recorded of each release. docs/developing.md says how to add one."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

# Each version works these out afresh, so a corrected rule may change them.
DERIVED = {"as_of", "updated_at", "deadlines", "estimate", "is_stale"}


@dataclass
class Release:
    folder: Path

    def __str__(self):
        return self.folder.name

    @property
    def backup(self):
        return self.folder / "backup.zip"

    @cached_property
    def interface(self):
        return json.loads((self.folder / "interface.json").read_bytes())

    @cached_property
    def office(self):
        """What the users, phones and programs of the backup's office held, and were shown."""
        return json.loads((self.folder / "office.json").read_bytes())


FIRST = Release(Path(__file__).parent / "format-1")
RELEASES = [Release(folder) for folder in sorted(Path(__file__).parent.glob("format-*"))]
