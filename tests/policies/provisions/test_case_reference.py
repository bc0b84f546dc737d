"""docs/case-files.md keeps up with the rules."""

import re
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

from policies.provisions import CROPS, read_case, settle
from policies.provisions.basic.events import DeadlineCase

REFERENCE = (Path(__file__).parents[3] / "docs" / "case-files.md").read_text(encoding="utf-8")
DOCUMENTED = set(re.findall(r"`(\w+)`", REFERENCE))


def keys_of(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = annotation.model_fields
        return set(fields).union(*(keys_of(field.annotation) for field in fields.values()))
    return set().union(*map(keys_of, get_args(annotation)))


@pytest.mark.parametrize("model", [DeadlineCase, *(crop.case for crop in CROPS.values())])
def test_every_key_is_documented(model):
    assert keys_of(model) - DOCUMENTED == set()


def test_the_example_pays_what_it_says_and_its_result_is_documented():
    result = settle(read_case(re.search(r"```json(.+?)```", REFERENCE, re.DOTALL)[1])).as_json()
    assert result["indemnity"] == "18000.00"
    assert {*result, *result["steps"][0]} - DOCUMENTED == set()
