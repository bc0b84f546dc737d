"""Filling in a page's form as a person would: only with fields and choices that it offers."""

import re
from html.parser import HTMLParser

from .office import words


class _Form(HTMLParser):
    """The first form of the page's content that posts, with the values that it starts with."""

    def __init__(self, page):
        super().__init__()
        self.values = {}
        self.options = {}
        self.names = set()
        self._field = self._option = None
        content = page.partition("<main")[2]
        self.feed(re.search(r'<form method="post".*?</form>', content, re.DOTALL)[0])

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if name := attributes.get("name"):
            self.names.add(name)
        if tag in ("select", "textarea"):
            self._field = name
        elif tag == "option":
            self._option = attributes["value"]
            if "selected" in attributes or self._field not in self.values:
                self.values[self._field] = self._option
        elif tag == "input" and attributes.get("type") in ("checkbox", "radio"):
            if "checked" in attributes:
                self.values.setdefault(name, []).append(attributes.get("value", "on"))
        elif tag == "input" and attributes.get("type") != "file":
            self.values[name] = attributes.get("value", "")

    def handle_data(self, data):
        if self._option is not None:
            self.options.setdefault(self._field, {})[data.strip()] = self._option
        elif self._field and data.strip():
            self.values[self._field] = data.strip()

    def handle_endtag(self, tag):
        self._option = None
        if tag in ("select", "textarea"):
            self._field = None


def filled(page, **typed):
    """A choice is given by its value, or by how its words start."""
    assert page.status_code == 200
    form = _Form(page.content.decode())
    assert not typed.keys() - form.names, f"the page does not ask for {typed.keys() - form.names}"
    for name, value in typed.items():
        offered = form.options.get(name)
        if offered and str(value) not in offered.values():
            typed[name] = next(key for text, key in offered.items() if text.startswith(value))
    return {name: value for name, value in {**form.values, **typed}.items() if value is not False}


def attempt(client, url, **typed):
    return client.post(url, filled(client.get(url), **typed))


def send(client, url, **typed):
    """Send a form that must be accepted, and return the page that follows."""
    response = attempt(client, url, **typed)
    assert response.status_code == 302, words(response)
    return client.get(response.url)


def refusal(client, url, **typed):
    """Send a form that must be refused, and return its errors by field."""
    response = attempt(client, url, **typed)
    assert response.status_code == 200
    return {name: " ".join(texts) for name, texts in response.context["form"].errors.items()}


def here(response):
    return response.request["PATH_INFO"]


def questioned(client, url, **typed):
    """Send a form that must come back with a doubt. Confirm it, and return what was asked."""
    page = attempt(client, url, **typed)
    assert page.status_code == 200, "it was not questioned"
    doubt = page.context["doubt"]
    assert all(slip in words(page) for slip in doubt.slips)
    confirmed = client.post(url, filled(page, as_typed=doubt.token))
    assert confirmed.status_code == 302, words(confirmed)
    return " ".join(doubt.slips)


def rows(name, *table, **columns):
    """What is typed into a table of inputs, given by its rows or by its columns."""
    typed = {}
    for place, row in enumerate(table):
        typed |= {f"{name}-{place}-{column}": cell for column, cell in row.items()}
    for column, cells in columns.items():
        typed |= {f"{name}-{place}-{column}": cell for place, cell in enumerate(cells)}
    return typed
