"""Seal what was approved before approvals had seals, and start the history of traits."""

import hashlib
import json
from typing import Any

from django.db import migrations

FIRST_EVENTS = """
    INSERT INTO policies_{0}event
        (pgh_created_at, pgh_label, pgh_obj_id, id, crop, code, name, traits, traits_checked)
    SELECT now(), 'insert', id, id, crop, code, name, traits, traits_checked FROM policies_{0}
"""


def seal(apps: Any, schema_editor: Any) -> None:
    approvals = apps.get_model("claims", "Approval").objects
    for approval in approvals.select_related("settlement").defer("pdf").iterator(chunk_size=200):
        settlement = approval.settlement
        amounts = (settlement.amount_due, approval.amount_due, approval.premium_offset)
        sealed = [
            [f"{amount:.2f}" for amount in amounts],
            settlement.case,
            settlement.worksheet,
            approval.report,
            approval.sha256,
        ]
        digest = hashlib.sha256(json.dumps(sealed, sort_keys=True).encode()).hexdigest()
        approvals.filter(pk=approval.pk).update(seal=digest)


class Migration(migrations.Migration):
    dependencies = [
        ("claims", "0005_changes_since_loss"),
        ("policies", "0004_changes_since_loss"),
    ]

    operations = [
        migrations.RunSQL(
            "ALTER TABLE claims_approval DISABLE TRIGGER USER", migrations.RunSQL.noop
        ),
        migrations.RunPython(seal, migrations.RunPython.noop),
        migrations.RunSQL(
            "ALTER TABLE claims_approval ENABLE TRIGGER USER", migrations.RunSQL.noop
        ),
        migrations.RunSQL(FIRST_EVENTS.format("croptype"), migrations.RunSQL.noop),
        migrations.RunSQL(FIRST_EVENTS.format("practice"), migrations.RunSQL.noop),
    ]
