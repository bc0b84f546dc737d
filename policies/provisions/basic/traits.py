"""What a type or a practice is, such as irrigated or for processing.

A name is read once, for a guess that is stored and that an administrator can correct.
"""

import re
from typing import Literal, NamedTuple

Holder = Literal["type", "practice"]


class Trait(NamedTuple):
    name: str
    label: str
    of: Holder
    # Patterns of the names that suggest it, and of those that only seem to.
    named_by: str
    unless: str = ""

    def is_suggested_by(self, name: str) -> bool:
        words = plain_words(name)
        is_denied = self.unless and re.search(self.unless, words)
        return bool(re.search(self.named_by, words)) and not is_denied


def plain_words(name: str) -> str:
    return " ".join(re.findall(r"[a-z]+", name.lower()))


IRRIGATED = Trait(
    "irrigated",
    "Irrigated",
    "practice",
    named_by=r"\birr",
    unless=r"\b(non|not|no|un|without) irr",
)
