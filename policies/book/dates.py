"""What a date of something that has happened cannot be."""

from datetime import date

from django.core.exceptions import ValidationError


def refuse_future(today: date, **dates: date | None) -> None:
    if future := [name for name, when in dates.items() if when and when > today]:
        raise ValidationError(dict.fromkeys(future, "That date is in the future."))
