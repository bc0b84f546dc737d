"""Whether the file bears out the ground given for revising an acreage report (BP 6(d))."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from policies.models import AcreageLine, AcreageRevision
from policies.provisions.basic.numbers import total
from policies.provisions.basic.replanting import SOUND_STAND
from policies.provisions.wording import percent

from .losses import losses_on
from .records import PolicyFile

Ground = AcreageRevision.Ground
FIGURES = ("acres", "share", "approved_yield", "planted_on")
FINDING_INSTEAD = "The adjuster can record what was misreported as a finding."


@dataclass(frozen=True)
class Revision:
    """`file` is as stored. A line that is added has no `before`, and one removed no `after`."""

    file: PolicyFile
    before: AcreageLine | None
    after: AcreageLine | None

    @property
    def line(self) -> AcreageLine:
        line = self.after or self.before
        assert line
        return line

    def changed_figures(self) -> Iterator[tuple[str, object, object]]:
        for name in FIGURES:
            was = getattr(self.before, name)
            now = getattr(self.after, name)
            if was != now:
                yield name, was, now


def _no_loss(revision: Revision) -> str:
    if cause := losses_on(revision.line.unit).first_cause:
        return f"A cause of loss is on file: {cause}. {FINDING_INSTEAD}"
    return ""


def _appraised(revision: Revision) -> str:
    file = revision.file
    line = revision.line
    lines = [each for each in file.lines[line.unit_id] if each.pk != line.pk]
    if revision.before and revision.after:
        lines.append(revision.after)
    planted = [each for each in lines if not each.prevented]
    appraised = losses_on(line.unit).appraised
    if lacking := [each.label for each in planted if each.pk not in appraised]:
        return f"Field {', '.join(lacking)} has no appraisal on file since the last cause of loss."
    insured = total(each.acres * _insured_yield(file, each) for each in planted)
    if not insured:
        return "The unit has no yield against which to set an appraisal."
    part = total(each.acres * appraised[each.pk] for each in planted) / insured
    if part < SOUND_STAND:
        found = percent(Decimal(int(part * 100)) / 100)
        return f"The unit is appraised at {found} of its yield, not 90%. {FINDING_INSTEAD}"
    return ""


def _insured_yield(file: PolicyFile, line: AcreageLine) -> Decimal:
    """The approved yield, or for a crop insured in dollars the yield that is worth them."""
    if line.approved_yield is not None:
        return Decimal(line.approved_yield)
    full = file.crop.plausible.yield_of_terms(file.terms(line).values) or Decimal(0)
    return Decimal(full * file.policy.coverage_level)


def _measured(revision: Revision) -> str:
    if not revision.before or not revision.after:
        return "A measurement revises a field's acres. It neither adds nor removes a field."
    if [name for name, _, _ in revision.changed_figures()] != ["acres"]:
        return "A measurement revises the acres, and no other figure."
    return ""


def _transposed(revision: Revision) -> str:
    """Digits or a decimal point out of place, or figures that changed places between fields."""
    if not revision.before or not revision.after:
        return "A whole field is not a transposed figure."
    others = [each.pk for each in revision.file.all_lines if each.pk != revision.line.pk]
    figures = list(revision.changed_figures())
    displaced = {was for _, was, _ in figures}
    for name, was, now in figures:
        is_anothers = _ever(pgh_obj__in=others, **{name: now})
        if _digits(was) != _digits(now) and not is_anothers and now not in displaced:
            label = AcreageLine._meta.get_field(name).verbose_name  # type: ignore[union-attr]
            return f"The old and new {label} have other digits, so they were not transposed."
    return ""


def _taken_back(revision: Revision) -> str:
    line = revision.line
    if revision.before and revision.after:
        figures = revision.changed_figures()
        if all(_ever(pgh_obj=line.pk, **{name: now}) for name, _, now in figures):
            return ""
        return "The field never had those figures, so nothing is taken back."
    if line.unreported or line.unit.revisions.filter(field=line.label).exists():
        return ""
    return "This field has no earlier revision to take back."


def _ever(**columns: object) -> bool:
    """Whether some line has at any time had these values."""
    events = AcreageLine.pgh_event_model.objects  # type: ignore[attr-defined]
    return bool(events.filter(**columns).exists())


def _digits(value: object) -> list[str]:
    return sorted(each for each in str(value) if each in "123456789")


OBJECTIONS: dict[str, Callable[[Revision], str]] = {
    Ground.NO_LOSS: _no_loss,
    Ground.APPRAISED: _appraised,
    Ground.MEASURED: _measured,
    Ground.TRANSPOSED: _transposed,
    Ground.TAKEN_BACK: _taken_back,
}


def objection(ground: str, revision: Revision) -> str:
    """Why the ground does not hold, if it does not."""
    if ground in OBJECTIONS:
        return OBJECTIONS[ground](revision)
    return ""
