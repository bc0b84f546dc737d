from typing import Any

from django.core.management import BaseCommand, CommandError

from claims.models import Approval
from claims.settling.audit import verify_approval, verify_files
from policies.provisions.wording import plural


class Command(BaseCommand):
    help = "Settle every approved case again, check every checksum, and report what differs."

    def handle(self, *args: Any, **options: Any) -> None:
        settlements = 0
        faults: list[str] = []
        for approval in Approval.objects.select_related("settlement").iterator(chunk_size=200):
            settlements += 1
            faults += verify_approval(approval)
        files = list(verify_files())
        faults += filter(None, files)
        for fault in faults:
            self.stdout.write(fault)
        summary = f"{plural(settlements, 'settlement')} and {plural(len(files), 'file')} checked"
        if faults:
            raise CommandError(f"{summary}: {plural(len(faults), 'difference')}.")
        self.stdout.write(f"{summary}: no differences.")
