"""What an import is told of claims, for its preview and before it is undone."""

from collections.abc import Collection
from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from appraisals.models import Signature
from claims.deadlines.reminders import about
from claims.dossier import load_dossiers
from claims.models import Claim, Deadline, Exposure, Reminder, Settlement
from claims.settling.cases import reckon
from policies.imports.consequences import Worth
from policies.models import Unit


class ClaimsOfAnImport:
    def worth(self, units: Collection[Unit]) -> dict[int, Worth]:
        dossiers = load_dossiers({unit.policy_id for unit in units})
        now = timezone.now()
        found = {}
        for unit in map(dossiers.own, units):
            lead = dossiers.file(unit).settled_together(unit)[0]
            sheet = reckon(dossiers, dossiers.indemnity_claim(lead), now).sheet
            name = about(unit).removesuffix(".")
            if len(dossiers.file(unit).settled_together(unit)) > 1:
                name += ", with those that it is settled with"
            if sheet:
                found[unit.pk] = Worth(name, sheet.production_value, sheet.guarantee)
            else:
                found[unit.pk] = Worth(name, None, None)
        return found

    def with_a_claim(self, units: QuerySet[Unit]) -> QuerySet[Unit]:
        return units.filter(Exists(Claim.objects.filter(unit=OuterRef("pk"))))

    def relied_on_since(self, units: QuerySet[Unit], moment: datetime) -> str:
        submitted = Settlement.objects.filter(claim__unit__in=units, submitted_at__gte=moment)
        if settlement := submitted.first():
            return f"{settlement.claim} has been submitted since."
        if signature := Signature.objects.filter(unit__in=units, signed_at__gte=moment).first():
            return f"The insured has since signed the figures of {str(signature.unit).lower()}."
        return ""

    def forget(self, unit_ids: Collection[int]) -> None:
        Reminder.objects.filter(unit__in=unit_ids).delete()
        Exposure.objects.filter(unit__in=unit_ids).delete()
        Deadline.objects.filter(unit__in=unit_ids, notice=None).delete()
