"""The facts that are kept with a policy, a line or a county's terms, and written agreements."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status

from appraisals.entries import finish
from policies.book import acreage, determining, underwriting
from policies.book.acreage import NEVER_CHOSEN
from policies.book.agreements import liftable_bars
from policies.book.records import load_file
from policies.formats.facts import as_json, facts_of
from policies.models import AcreageRevision, CountyTerms, Policy, Role, WrittenAgreement
from policies.office.access import EVERYONE, Request, policy_to_edit, unit_to_edit, unit_to_work
from policies.provisions.basic.case import Combining
from policies.provisions.basic.facts import LINE_SOURCES, POLICY_SOURCES, Day
from policies.provisions.basic.insurability import declared_values
from policies.provisions.basic.keys import with_facts
from policies.terms import county_terms

from .access import IdempotencyKey, once, writing
from .book import LineOut, PolicyOut, UnitOut
from .schemas import Id, In, answers, nested

router = Router(tags=["Elections, answers, agreements and county terms"])

CHANGES: Any = Field(description="By the keys of a case file. Null takes one away.")
A_CASE = {"crop": "", "crop_year": 1, "share": 1, "types": {}}
A_LINE = {"id": "A", "type": "A", "acres": 1}
TERMS = CountyTerms.objects.filter(withdrawn=False).select_related("county", "type", "practice")


class ElectionsIn(In):
    elections: dict[str, Any] = CHANGES
    corrects_an_error: bool = False


class LineAnswersIn(In):
    answers: dict[str, Any] = CHANGES
    ground: str = Field("", max_length=20, description="Needed after the acreage reporting date.")


class LandlordIn(In):
    landlord: str = Field(max_length=200)


class CombineIn(In):
    unit_ids: Annotated[list[Id], Field(max_length=1000)]
    not_complying: bool = Field(False, description="False if they only lack separate records.")


class AgreementIn(In):
    number: str = Field(min_length=1, max_length=40)
    terms: str = Field(min_length=1, max_length=2000)
    approved_on: Day
    lifts: dict[str, bool] = Field({}, description="Whether it names each bar.")


class AgreementOut(Schema):
    id: int
    number: str
    terms: str
    approved_on: date
    lifts: dict[str, bool]


class CountyValuesIn(In):
    values: dict[str, Any] = CHANGES


class CountyTermsOut(Schema):
    id: int
    crop: str
    crop_year: int
    state: str = Field(alias="county.state")
    county: str = Field(alias="county.name")
    plan: str
    type: str = Field(alias="type.name")
    practice: str = Field(alias="practice.name")
    county_values: dict[str, Any] = Field(alias="values")


def _changed(
    field: str, stored: dict[str, Any], sent: dict[str, Any], known: Iterable[str]
) -> dict[str, Any]:
    """The stored facts with those that were sent laid over them. Unknown keys are refused."""
    names = dict.fromkeys(flat_name.partition("__")[0] for flat_name in known)
    if sent.keys() - names:
        raise ValidationError({field: f"This crop's keys are: {', '.join(names)}."})
    return with_facts(stored, sent)


def _only_asked(field: str, stored: dict[str, Any], known: Iterable[str]) -> dict[str, Any]:
    """Refuses the keys within a group that only the application fills in."""
    for group, inner in stored.items():
        if not isinstance(inner, dict):
            continue
        for name in inner:
            if f"{group}__{name}" not in known:
                raise ValidationError({f"{field}.{group}.{name}": "This cannot be set."})
    return stored


@router.patch("/policies/{policy_id}/elections", response=answers(200, PolicyOut))
def change_elections(request: Request, policy_id: Id, sent: ElectionsIn) -> Any:
    """Its options, its planting history, other crops' eligible acres and its double cropping."""
    with writing(request, *EVERYONE):
        policy = policy_to_edit(request, policy_id)
        model = policy.provisions.case
        known = facts_of(model, *POLICY_SOURCES)
        merged = _changed("elections", policy.elections, sent.elections, known)
        stored = nested("elections", model, merged, **A_CASE, lines=[A_LINE])
        policy.elections = _only_asked("elections", stored, known)
        return underwriting.save_policy(policy, corrects_an_error=sent.corrects_an_error)


@router.patch("/units/{unit_id}/lines/{line_id}/answers", response=answers(200, LineOut))
def change_answers(request: Request, unit_id: Id, line_id: Id, sent: LineAnswersIn) -> Any:
    """Insurability, a price or guarantee of its own, the bars of BP 17(f), and conditions."""
    with writing(request, *EVERYONE):
        line = get_object_or_404(unit_to_edit(request, unit_id).lines, pk=line_id)
        crop = line.unit.policy.provisions
        questions = crop.insurability.questions
        known = facts_of(crop.line, *LINE_SOURCES) | facts_of(questions, *LINE_SOURCES)
        merged = _changed("answers", line.answers, sent.answers, known)
        stored = nested("answers", questions, declared_values(questions, merged))
        stored |= nested("answers", crop.line, declared_values(crop.line, merged), **A_LINE)
        if sent.ground not in ("", *AcreageRevision.Ground.values) or sent.ground in NEVER_CHOSEN:
            raise ValidationError({"ground": "That is not a ground for a revision."})
        reported = {name: value for name, value in stored.items() if name not in acreage.DETERMINED}
        determined = {
            name: line.answers[name] for name in acreage.DETERMINED if name in line.answers
        }
        line.answers = {**reported, **determined}
        acreage.save_line(line, by=request.user, ground=sent.ground)
        determining.save_determination(line, stored, by=request.user)
        return line


@router.put("/units/{unit_id}/landlord", response=answers(200, UnitOut))
def name_landlord(request: Request, unit_id: Id, sent: LandlordIn) -> Any:
    with writing(request, *EVERYONE):
        unit = unit_to_edit(request, unit_id)
        unit.landlord = sent.landlord
        return underwriting.save_unit(unit)


@router.put("/units/{unit_id}/combined", response=answers(200, UnitOut))
def combine_units(request: Request, unit_id: Id, sent: CombineIn) -> Any:
    """Replaces the optional units that are settled with this one."""
    with writing(request):
        unit = unit_to_work(request, unit_id)
        others = [unit_to_work(request, pk) for pk in dict.fromkeys(sent.unit_ids) if pk != unit.pk]
        because = Combining.NOT_COMPLYING if sent.not_complying else Combining.NO_RECORDS
        underwriting.combine_units(lead=unit, others=others, because=because)
        finish(unit, by=request.user, reason="Optional units were combined or separated")
        unit.refresh_from_db()
        return unit


@router.get("/policies/{policy_id}/agreements", response=answers(200, list[AgreementOut]))
def list_agreements(request: Request, policy_id: Id) -> Any:
    return get_object_or_404(Policy, pk=policy_id).agreements.order_by("pk")


@router.post("/policies/{policy_id}/agreements", response=answers(201, AgreementOut))
def file_agreement(
    request: Request, policy_id: Id, sent: AgreementIn, key: IdempotencyKey = None
) -> Any:
    def file() -> int:
        bars = liftable_bars(load_file(policy_id))
        if sent.lifts.keys() - bars:
            raise ValidationError({"lifts": f"It can lift only: {', '.join(bars) or 'nothing'}."})
        agreement = WrittenAgreement(policy=policy, **sent.model_dump())
        underwriting.save_paper(agreement, copy=None)
        return agreement.pk

    with writing(request, *EVERYONE):
        policy = policy_to_edit(request, policy_id)
        return Status(201, WrittenAgreement.objects.get(pk=once(request, key, file)))


@router.get("/policies/{policy_id}/county-terms", response=answers(200, list[CountyTermsOut]))
def list_county_terms(request: Request, policy_id: Id) -> Any:
    """The rows of its county, crop and year, with those for the whole state."""
    file = load_file(get_object_or_404(Policy, pk=policy_id).pk)
    return file.book.rows(file.place)


@router.patch("/county-terms/{terms_id}", response=answers(200, CountyTermsOut))
def change_county_terms(request: Request, terms_id: Id, sent: CountyValuesIn) -> Any:
    """Prices, Special Provisions and the county's own conditions. For administrators."""
    with writing(request, Role.ADMINISTRATOR):
        row = get_object_or_404(TERMS.select_for_update(no_key=True, of=["self"]), pk=terms_id)
        crop = row.provisions
        merged = _changed("values", row.values, sent.values, county_terms.stored_facts(crop))
        stored: dict[str, Any] = {}
        for model in county_terms.value_models(crop):
            given = declared_values(model, merged)
            nested("values", model, given)
            stored |= as_json(model(**given).model_dump(exclude_unset=True))
        said = {name: value for name, value in stored.items() if value is not False and value != []}
        county_terms.restate(row, {name: said.get(name) for name in sent.values})
        county_terms.save_terms([row])
        return row
