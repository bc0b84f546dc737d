"""What is wrong with a case, said so that a person can put it right."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from .facts import Source, declaration
from .numbers import Measure

ModelT = TypeVar("ModelT", bound=BaseModel)


@dataclass(frozen=True)
class Problem:
    field: str
    message: str
    source: Source | None = None

    @property
    def words(self) -> str:
        """The message for someone who is already on the right form."""
        if self.source:
            return self.message.removesuffix(self.source.label).strip()
        return self.message.strip()

    def __str__(self) -> str:
        if self.field:
            return f"{self.field}: {self.message}"
        return self.message


class CaseError(ValueError):
    def __init__(self, field: str, message: str, source: Source | None = None) -> None:
        super().__init__(field, message, source)
        self.problems = [Problem(field, message, source)]

    def __str__(self) -> str:
        return "; ".join(map(str, self.problems))


def missing(facts: BaseModel, name: str, path: str, subject: str, measure: Measure) -> CaseError:
    """The error for a fact that a rule needs and the case lacks. It says who can supply it."""
    source = declaration(type(facts), name).get("source")
    label = type(facts).model_fields[name].title or name
    label = measure.worded(label)
    message = f"“{label}” is missing for {subject}."
    if source:
        message += f" {source.label}"
    return CaseError(f"{path}.{name}".lstrip("."), message.strip(), source)


def validated(model: type[ModelT], data: object) -> ModelT:
    try:
        return model.model_validate(data)
    except ValidationError as invalid:
        problems = [_problem(model, detail) for detail in invalid.errors()]
    error = CaseError("", "")
    error.problems = problems
    raise error


def _problem(model: type[BaseModel], detail: Any) -> Problem:
    path = ""
    for part in detail["loc"]:
        if isinstance(part, int):
            path += f"[{part}]"
        else:
            path += f".{part}"
    if detail["type"] == "extra_forbidden":
        message = "is not a key of this crop's case"
        for guess in get_close_matches(str(detail["loc"][-1]), _keys(model), n=1, cutoff=0.8):
            message += f" (did you mean {guess}?)"
    elif detail["type"] == "missing":
        message = "is required"
    else:
        message = detail["msg"].removeprefix("Value error, ").replace("Input should", "must")
    return Problem(path.lstrip("."), message)


def _keys(annotation: Any) -> set[str]:
    """The name of every field of a model and of the models within it."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = annotation.model_fields
        return set(fields).union(*(_keys(field.annotation) for field in fields.values()))
    return set().union(*map(_keys, get_args(annotation)))
