"""Setting a document as a PDF, in whatever script its names are written."""

import json
import re
import threading
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Any

import font_source_sans_pro
from django.conf import settings

# In JSON's own spelling: a tab or another control character, but not a new line.
CONTROL = re.compile(r"\\(?:([tfbr]|u00[01][0-9a-f])|.)")
PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"

_compilers = threading.local()


def typeset(content: Mapping[str, object]) -> bytes:
    """A letter that no font has is printed as its code, where Typst would print a box."""
    data = json.dumps(content, ensure_ascii=False)
    data = CONTROL.sub(_space_for_a_control, data)
    foreign = {each for each in set(data) if not _is_in_our_font(each)}
    for character in foreign:
        if not _is_in_any_font(character):
            data = data.replace(character, f"[U+{ord(character):04X}]")
    pdf: bytes = _compiler(with_system_fonts=bool(foreign)).compile(sys_inputs={"document": data})
    return pdf


def _space_for_a_control(escape: re.Match[str]) -> str:
    """Every escape is matched, so that an escaped backslash is never read as the start of one."""
    if escape[1]:
        return " "
    return escape[0]


@cache
def _fonts(*, with_system_fonts: bool) -> Any:
    """The system's fonts are slow to look through, and few documents need them."""
    import typst

    own = [font_source_sans_pro.font_directory]
    return typst.Fonts(include_system_fonts=with_system_fonts, font_paths=own)


def _compiler(*, with_system_fonts: bool) -> Any:
    """This thread's own compiler, made on first use."""
    import typst

    name = "with_system_fonts" if with_system_fonts else "plain"
    if not hasattr(_compilers, name):
        template = str(settings.SITE_FOLDER / "templates/document.typ")
        fonts = _fonts(with_system_fonts=with_system_fonts)
        setattr(_compilers, name, typst.Compiler(template, font_paths=fonts))
    return getattr(_compilers, name)


@cache
def _is_in_our_font(character: str) -> bool:
    """A letter that the font lacks is drawn just like one that no font has."""
    from PIL import ImageFont

    if character.isascii() or unicodedata.category(character) == "Zs":
        return True
    font = ImageFont.truetype(font_source_sans_pro.SourceSansPro, 24)
    return bytes(font.getmask(character)) != bytes(font.getmask("\U0010fffd"))


@cache
def _is_in_any_font(character: str) -> bool:
    """Tried as PDF/A, which forbids the box, so that Typst refuses what it cannot print."""
    import typst

    fonts = _fonts(with_system_fonts=True)
    try:
        typst.compile(PROBE, font_paths=fonts, sys_inputs={"text": character}, pdf_standards="a-2b")
    except typst.TypstError:
        return False
    return True
