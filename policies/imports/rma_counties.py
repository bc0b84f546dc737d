"""Joining RMA's county codes to the directory's names, whichever arrives first."""

from policies.models import County, CountyTerms, Unit
from policies.models.locks import mark_changed
from policies.terms.counties import STATES_WITH_CITIES, Counties, county_key, is_in_the_directory


def identify_county(counties: Counties, state: str, code: str, name: str) -> County:
    """The county that has this code and name. Rows filed under the bare code move to it."""
    coded = counties.by_code(state, code)
    if coded and coded.key and not _is_renamed(counties, coded, name):
        return coded
    is_city = state in STATES_WITH_CITIES and "500" <= code < "900"
    named = None
    if is_city:
        named = counties.by_name(state, f"{name} city")
    if not named:
        named = counties.by_name(state, name)
    if named and (named.code or not named.key):
        # RMA has given the name to another code, as when a county is renumbered.
        named = None
        name = f"{name} ({code})"
    if not named and not coded:
        return counties.add(state, code, name)
    if coded and not named:
        coded.name = name
        coded.key = county_key(name)
        coded.save()
        return coded
    assert named
    if coded:
        _move_rows(coded, named)
        counties.of(state).remove(coded)
        coded.delete()
    named.code = code
    named.save()
    return named


def _is_renamed(counties: Counties, coded: County, name: str) -> bool:
    """A name of RMA's own, such as East Polk, has given way to that of a real county."""
    named = counties.by_name(coded.state, name)
    if not named or named.code or not named.key:
        return False
    return is_in_the_directory(named) and not is_in_the_directory(coded)


def _move_rows(source: County, target: County) -> None:
    identity = ("crop_year", "crop", "plan", "type_id", "practice_id")
    for own in target.terms.all():
        same_row = {name: getattr(own, name) for name in identity}
        if theirs := source.terms.filter(**same_row).first():
            own.imported = theirs.imported
            for name, value in theirs.imported.items():
                if own.value_of(name) is None:
                    own.set_value(name, value)
            own.save()
            theirs.delete()
    CountyTerms.objects.filter(county=source).update(county=target)
    source.policies.update(county=target)
    mark_changed(Unit.objects.filter(policy__county=target), "RMA's county terms were imported")
