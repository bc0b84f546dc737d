"""A crop: the one object through which the application reaches its provisions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, get_args

from .case import Case, Header, Line, Lot, Plan
from .dates import DATE_NAMES, Dated, Period, Setting
from .deadlines import Duties
from .errors import CaseError
from .facts import declaration
from .field import Field
from .insurability import Contract, Insurability
from .numbers import Measure
from .plausible import Plausible
from .questions.inquiry import Inquiry
from .rules import AnyRules
from .sampling import Method
from .story import EventKind
from .terms import Terms
from .traits import IRRIGATED, Holder, Trait

EARLY_CONTRACT_CHANGE = (4, 30)


@dataclass(frozen=True)
class Edition:
    year: int
    citation: str
    # Some editions take effect a year later where the contract change date is April 30.
    later_where_changes_are_early: bool = False


@dataclass(frozen=True)
class UnitDivision:
    clause: str
    basic_by_planting_period: bool = False
    optional_by_type: bool = False


def no_traits(setting: Setting) -> dict[str, Any]:
    return {}


def no_further_terms(
    own: Setting, offered: Sequence[tuple[Setting, Mapping[str, Any]]]
) -> dict[str, Any]:
    return {}


def no_season_keys(field: Field) -> dict[str, Any]:
    return {}


@dataclass(frozen=True)
class Crop:
    key: str
    name: str
    rma_code: str
    editions: tuple[Edition, ...]
    plans: tuple[Plan, ...]
    case: type[Case[Any, Any, Any]]
    rules: type[AnyRules]
    duties: type[Duties]
    insurability: type[Insurability[Any, Any]]
    provision_dates: Callable[[Setting, int], dict[str, Dated]]
    units: UnitDivision
    elections_clause: str
    types: Mapping[str, str]
    practices: Mapping[str, str]
    appraisal_methods: tuple[Method, ...]
    storage: tuple[str, ...] = ()
    usual_evidence: str = "scale_ticket"
    # The keys of a type's terms that follow from what the type and the practice are.
    traits: Callable[[Setting], dict[str, Any]] = no_traits
    unused_dates: frozenset[str] = field(default_factory=frozenset)
    # For a crop harvested several times a year, the key of a lot that says which time.
    harvest_key: str = ""
    # Whether a lot, given by its keys, goes toward filling a processor contract.
    fills_contract: Callable[[Mapping[str, Any]], bool] = lambda lot: False
    # Why a contract gives no insurance, given the acreage reporting and sales closing dates.
    contract_fault: Callable[[Contract, date | None, date | None], str] = lambda *_: ""
    # What the provisions need to know of a type or a practice, besides its planting period.
    known_traits: tuple[Trait, ...] = (IRRIGATED,)
    # What marks a type as grown under a processor contract.
    contract_trait: Trait | None = None
    inquiry: type[Inquiry] = Inquiry
    # What can happen to it besides what ends its insurance, and what can happen to any crop.
    further_events: tuple[EventKind, ...] = ()
    plausible: Plausible = field(default_factory=Plausible)
    # What a replanted type takes from the county's other types, given the values of each.
    replanting_terms: Callable[
        [Setting, Sequence[tuple[Setting, Mapping[str, Any]]]], dict[str, Any]
    ] = no_further_terms
    # The keys of a line that follow from what happened to its field.
    season_keys: Callable[[Field], dict[str, Any]] = no_season_keys

    @property
    def measure(self) -> Measure:
        return self.rules.measure

    @property
    def terms(self) -> type[Terms]:
        return self._part("types")

    @property
    def line(self) -> type[Line]:
        return self._part("lines")

    @property
    def lot(self) -> type[Lot]:
        return self._part("production")

    @property
    def date_names(self) -> list[str]:
        return [name for name in DATE_NAMES if name not in self.unused_dates]

    @property
    def insures_a_yield(self) -> bool:
        return "approved_yield" in self.line.model_fields

    @property
    def has_processor_contracts(self) -> bool:
        return "contracts" in self.case.model_fields

    @property
    def options(self) -> list[str]:
        """What the insured may elect besides the plan, the level and the price."""
        names = self.case.model_fields
        return [name for name in names if declaration(self.case, name).get("elected")]

    @property
    def event_labels(self) -> dict[EventKind, str]:
        """What can happen to a field of this crop, in the crop's own words."""
        kinds = {EventKind.SECOND_CROP, EventKind.STANDING, *self.further_events}
        kinds.update(kind for kind in EventKind if self.insurability.ending_of(kind))
        if not self.harvest_key:
            kinds.add(EventKind.HARVEST_BEGUN)
        if "final_planting_date" in self.date_names:
            kinds.add(EventKind.REPLANTED)
        labels = {kind: kind.label for kind in EventKind if kind in kinds}
        if harvest := self.insurability.ending_of(EventKind.HARVESTED):
            labels[EventKind.HARVESTED] = harvest.label
        return labels

    def traits_of(self, holder: Holder) -> list[Trait]:
        return [trait for trait in self.known_traits if trait.of == holder]

    def guess_traits(self, holder: Holder, name: str) -> list[str]:
        guessed = [trait.name for trait in self.traits_of(holder) if trait.is_suggested_by(name)]
        period = Period.named_in(name)
        if period:
            return [period.value, *guessed]
        return guessed

    def worded(self, label: str) -> str:
        return self.measure.worded(label)

    def _part(self, key: str) -> Any:
        """The model of one entry under a key of the case, such as that of a line for "lines"."""
        return get_args(self.case.model_fields[key].annotation)[-1]

    def edition(self, year: int) -> Edition:
        for edition in self.editions:
            if edition.year == year:
                return edition
        held = " and ".join(str(edition.year) for edition in self.editions)
        raise CaseError("edition", f"The editions held for {self.name.lower()} are {held}.")

    def edition_of(self, header: Header) -> Edition:
        """The edition that a case names, or else the one in force in its crop year."""
        in_force = self._newest(header.crop_year, lambda edition: edition.year)
        if header.edition:
            return self.edition(header.edition)
        return in_force

    def edition_in(self, setting: Setting) -> Edition:
        """The edition in force in a county, where it may have begun a year late."""

        def first_year(edition: Edition) -> int:
            change = self.provision_dates(setting, edition.year).get("contract_change_date")
            early = change and (change.date.month, change.date.day) == EARLY_CONTRACT_CHANGE
            if early and edition.later_where_changes_are_early:
                return edition.year + 1
            return edition.year

        return self._newest(setting.crop_year, first_year)

    def _newest(self, crop_year: int, first_year: Callable[[Edition], int]) -> Edition:
        for edition in reversed(self.editions):
            if first_year(edition) <= crop_year:
                return edition
        first = first_year(self.editions[0])
        message = f"The first edition held for {self.name.lower()} starts with crop year {first}."
        raise CaseError("crop_year", message)

    def plan_of(self, header: Header) -> Plan:
        if header.plan is None and len(self.plans) == 1:
            return self.plans[0]
        if header.plan is None or header.plan not in self.plans:
            raise CaseError("plan", f"must be {' or '.join(self.plans)} for {self.name.lower()}")
        return header.plan
