"""When an upgrade brings other rules, every claim is worked out again."""

import hashlib
from functools import cache
from pathlib import Path

from django.db import transaction

from claims.models import Claim, Sweep
from policies import provisions
from policies.models import Unit
from policies.models.locks import mark_changed


@cache
def checksum() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(provisions.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def rework_if_changed() -> None:
    """A submission then goes stale, or a settled claim to the Desk, if its figures differ."""
    with transaction.atomic():
        if Sweep.objects.exclude(rules=checksum()).update(rules=checksum()):
            with_claims = Unit.objects.filter(pk__in=Claim.objects.values("unit"), changed=False)
            mark_changed(with_claims, "The rules were corrected")
