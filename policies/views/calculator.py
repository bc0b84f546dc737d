"""The what-if calculator: a case typed in, with no policy behind it."""

import json
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render

from policies.forms.calculator import Calculator, CaseFileForm
from policies.office.access import EVERYONE, Request, allow
from policies.provisions import CROPS, CaseError, read_case, settle
from policies.web import documents
from policies.web.pages import posted


def _result(case: Any) -> dict[str, Any]:
    sheet = settle(case).as_json()
    return {"sheet": sheet, "blocks": list(filter(None, documents.worksheet(sheet)))}


@allow(*EVERYONE)
def choose(request: Request) -> HttpResponse:
    form = CaseFileForm(**posted(request))
    context: dict[str, Any] = {"form": form, "crops": CROPS.values()}
    if form.is_valid():
        try:
            context |= _result(read_case(form.cleaned_data["case"]))
        except CaseError as error:
            form.add_error("case", [str(problem) for problem in error.problems])
    return render(request, "policies/calculator_choice.html", context)


@allow(*EVERYONE)
def calculate(request: Request, crop: str) -> HttpResponse:
    if crop not in CROPS:
        raise Http404
    calculator = Calculator(CROPS[crop], request.POST)
    context: dict[str, Any] = {"crop": CROPS[crop], "calculator": calculator}
    if case := calculator.case():
        try:
            context |= _result(case)
        except CaseError as error:
            calculator.absorb(error)
        else:
            if "download" in request.POST:
                headers = {"Content-Disposition": 'attachment; filename="case.json"'}
                return HttpResponse(json.dumps(case, indent=2), "application/json", headers=headers)
    return render(request, "policies/calculator.html", context)
