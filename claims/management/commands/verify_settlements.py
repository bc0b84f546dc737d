from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import transaction

from claims.models import Approval, Claim
from claims.settling.verifying import damage_to, differences_today, verify_files
from claims.upkeep.refresh import refresh_changed
from policies.models import Unit
from policies.models.locks import mark_changed
from policies.provisions.wording import plural


class Command(BaseCommand):
    help = (
        "Check that every approved settlement and stored file is whole, which fails if one is "
        "not. Put on the Desk any claim that today's rules would settle differently."
    )

    def handle(self, *args: Any, **options: Any) -> None:
        settlements = 0
        damage: list[str] = []
        # By claim, of its last approval. An earlier one has been corrected already.
        outdated: dict[int, list[str]] = {}
        approvals = Approval.objects.select_related("settlement").order_by("pk")
        for approval in approvals.iterator(chunk_size=200):
            settlements += 1
            outdated.pop(approval.settlement.claim_id, None)
            differences = list(differences_today(approval))
            if found := list(damage_to(approval)):
                damage += [*found, *differences]
            elif differences:
                outdated[approval.settlement.claim_id] = differences
        files = list(verify_files())
        damage += filter(None, files)
        for fault in damage:
            self.stdout.write(f"Damaged. {fault}")
        self._rework(outdated)
        summary = f"{plural(settlements, 'settlement')} and {plural(len(files), 'file')} checked"
        if damage:
            raise CommandError(f"{summary}: {plural(len(damage), 'difference')}.")
        if outdated:
            self.stdout.write(
                f"{summary}: none is damaged. Today's rules would settle "
                f"{plural(len(outdated), 'claim')} differently. The Desk lists any whose amount "
                "needs a correction."
            )
        else:
            self.stdout.write(f"{summary}: no differences.")

    def _rework(self, outdated: dict[int, list[str]]) -> None:
        for differences in outdated.values():
            for difference in differences:
                self.stdout.write(f"Intact, under other rules. {difference}")
        units = Unit.objects.filter(pk__in=Claim.objects.filter(pk__in=outdated).values("unit"))
        with transaction.atomic():
            mark_changed(units, "The rules were corrected")
        refresh_changed(units)
