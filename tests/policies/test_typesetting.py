"""Names in any script, as a PDF prints them."""

import subprocess

import pytest

from policies.models import Office
from policies.web import documents
from tests.office import pdf_words
from tests.programs import needs


def printed(text):
    content = documents.document("A title", "", Office(), documents.text("", [text]))
    return pdf_words(documents.render_pdf(content))


@pytest.mark.parametrize("between", ["\t", "\r", "\x0b", "\n"])
def test_a_tab_or_the_like_parts_two_words(between):
    assert "Lake Farm" in printed(f"Lake{between}Farm")


def test_a_backslash_is_not_taken_for_a_tab():
    assert r"C:\temp\farm" in printed(r"C:\temp\farm")


@pytest.mark.parametrize("letter", "กਕ李م", ids=["Thai", "Gurmukhi", "Chinese", "Arabic"])
def test_a_letter_is_set_in_a_font_of_the_system_or_else_named(letter):
    asked = [needs("fc-list"), f":charset={ord(letter):x}", "file"]
    has_a_font = subprocess.run(asked, capture_output=True, check=True).stdout
    expected = letter if has_a_font else f"[U+{ord(letter):04X}]"
    assert f" {expected} " in printed(f"x {letter} x").replace("x", " ")
