"""Works out a step's printed arithmetic, as a reader with a calculator would."""

import re
from decimal import Decimal, localcontext

SYMBOLS = {"×": "*", "÷": "/", "−": "-", "$": "", ",": ""}


def evaluate(printed):
    if printed.startswith("greatest of "):
        return max(map(evaluate, printed.removeprefix("greatest of ").split(", ")))
    text = re.sub(
        r" (acres|cwt|lb|tons|containers)\b", "", printed.translate(str.maketrans(SYMBOLS))
    )
    text = re.sub(r"([\d.]+)%", r"(\1 / 100)", text)
    text = re.sub(r"^lesser of (.+) and (.+)$", r"min(\1, \2)", text)
    text = re.sub(r"^greater of (.+) and (.+)$", r"max(\1, \2)", text)
    assert re.fullmatch(r"(min|max)?[-+*/(),.\d ]+", text), printed
    with localcontext(prec=60):
        return eval(re.sub(r"[\d.]+", r'Decimal("\g<0>")', text), {"Decimal": Decimal})
