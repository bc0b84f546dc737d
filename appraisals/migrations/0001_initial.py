import django.core.serializers.json
import django.db.models.deletion
import django.utils.timezone
import pghistory.utils
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import appraisals.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("policies", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Appraisal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                (
                    "facts",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("arithmetic", models.TextField(blank=True)),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("struck_at", models.DateTimeField(blank=True, null=True)),
                ("struck_because", models.CharField(blank=True, max_length=1000)),
                (
                    "subfield",
                    models.CharField(
                        blank=True, help_text="If only a part is appraised.", max_length=30
                    ),
                ),
                ("acres", models.DecimalField(decimal_places=2, max_digits=11)),
                ("method", models.CharField(blank=True, max_length=20)),
                (
                    "samples",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "inputs",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("per_acre", models.DecimalField(decimal_places=2, max_digits=11)),
                (
                    "source",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="source of the figure"
                    ),
                ),
                (
                    "why_few_samples",
                    models.CharField(
                        blank=True, max_length=300, verbose_name="why there are fewer samples"
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="appraisals",
                        to="policies.acreageline",
                    ),
                ),
                (
                    "struck_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="appraisals",
                        to="policies.unit",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CauseOfLoss",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        choices=appraisals.models.cause_choices, max_length=2, verbose_name="cause"
                    ),
                ),
                (
                    "percent",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="percent of damage"
                    ),
                ),
                ("occurred_on", models.DateField(blank=True, null=True)),
                (
                    "prevented_planting",
                    models.BooleanField(default=False, verbose_name="it prevented planting"),
                ),
                (
                    "avoidable",
                    models.BooleanField(
                        default=False, verbose_name="avoidable, or not from a natural cause"
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="causes",
                        to="policies.unit",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CauseOfLossEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "code",
                    models.CharField(
                        choices=appraisals.models.cause_choices, max_length=2, verbose_name="cause"
                    ),
                ),
                (
                    "percent",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="percent of damage"
                    ),
                ),
                ("occurred_on", models.DateField(blank=True, null=True)),
                (
                    "prevented_planting",
                    models.BooleanField(default=False, verbose_name="it prevented planting"),
                ),
                (
                    "avoidable",
                    models.BooleanField(
                        default=False, verbose_name="avoidable, or not from a natural cause"
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="appraisals.causeofloss",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.unit",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Consent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("replant", "Replant"),
                            ("destroy", "Destroy the crop"),
                            ("abandon", "Abandon the crop"),
                            ("other_use", "Put the crop or acreage to another use"),
                            ("sell_or_store", "Sell, dispose of or store the damaged crop"),
                        ],
                        max_length=20,
                        verbose_name="consent to",
                    ),
                ),
                ("given_on", models.DateField()),
                ("conditions", models.TextField(blank=True, max_length=2000)),
                (
                    "letter",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("entered_at", models.DateTimeField(auto_now_add=True)),
                (
                    "given_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="consents",
                        to="policies.acreageline",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Evidence",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("caption", models.CharField(blank=True, max_length=200)),
                ("file", models.FileField(max_length=200, upload_to="evidence/%Y/%m/")),
                (
                    "thumbnail",
                    models.FileField(blank=True, max_length=200, upload_to="thumbnails/%Y/%m/"),
                ),
                ("sha256", models.CharField(max_length=64)),
                ("taken_at", models.DateTimeField(blank=True, null=True)),
                (
                    "latitude",
                    models.DecimalField(blank=True, decimal_places=6, max_digits=15, null=True),
                ),
                (
                    "longitude",
                    models.DecimalField(blank=True, decimal_places=6, max_digits=15, null=True),
                ),
                ("entered_at", models.DateTimeField(auto_now_add=True)),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="evidence",
                        to="policies.unit",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "evidence",
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "acres",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="If blank, as reported.",
                        max_digits=11,
                        null=True,
                        verbose_name="determined acres",
                    ),
                ),
                (
                    "share",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="If blank, as reported.",
                        max_digits=5,
                        null=True,
                        verbose_name="determined share",
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("replant", "Replant"),
                            ("destroy", "Destroy the crop"),
                            ("abandon", "Abandon the crop"),
                            ("other_use", "Put the crop or acreage to another use"),
                            ("sell_or_store", "Sell, dispose of or store the damaged crop"),
                        ],
                        max_length=20,
                        verbose_name="the insured went on to",
                    ),
                ),
                ("acted_on", models.DateField(blank=True, null=True, verbose_name="on")),
                (
                    "facts",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "line",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="finding",
                        to="policies.acreageline",
                    ),
                ),
                (
                    "replanted_type",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="policies.croptype",
                        verbose_name="replanted to another type",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="FindingEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "acres",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="If blank, as reported.",
                        max_digits=11,
                        null=True,
                        verbose_name="determined acres",
                    ),
                ),
                (
                    "share",
                    models.DecimalField(
                        blank=True,
                        decimal_places=4,
                        help_text="If blank, as reported.",
                        max_digits=5,
                        null=True,
                        verbose_name="determined share",
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("replant", "Replant"),
                            ("destroy", "Destroy the crop"),
                            ("abandon", "Abandon the crop"),
                            ("other_use", "Put the crop or acreage to another use"),
                            ("sell_or_store", "Sell, dispose of or store the damaged crop"),
                        ],
                        max_length=20,
                        verbose_name="the insured went on to",
                    ),
                ),
                ("acted_on", models.DateField(blank=True, null=True, verbose_name="on")),
                (
                    "facts",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.acreageline",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="appraisals.finding",
                    ),
                ),
                (
                    "replanted_type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.croptype",
                        verbose_name="replanted to another type",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Inspection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("final", "Final"),
                            ("preliminary", "Preliminary"),
                            ("replanting", "Replanting"),
                            ("reappraisal", "Reappraisal after more damage"),
                            ("samples", "Of the samples that were left"),
                        ],
                        default="final",
                        max_length=12,
                        verbose_name="inspection",
                    ),
                ),
                ("inspected_on", models.DateField()),
                ("growth_stage", models.CharField(blank=True, max_length=80)),
                (
                    "uninsured_causes",
                    models.CharField(
                        blank=True, max_length=300, verbose_name="uninsured causes seen"
                    ),
                ),
                ("narrative", models.TextField(blank=True, max_length=5000)),
                (
                    "insured_agrees",
                    models.BooleanField(blank=True, null=True, verbose_name="the insured agrees"),
                ),
                (
                    "inspector",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="inspections",
                        to="policies.unit",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="AppraisalEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("kind", models.CharField(max_length=20)),
                (
                    "facts",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("arithmetic", models.TextField(blank=True)),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("struck_at", models.DateTimeField(blank=True, null=True)),
                ("struck_because", models.CharField(blank=True, max_length=1000)),
                (
                    "subfield",
                    models.CharField(
                        blank=True, help_text="If only a part is appraised.", max_length=30
                    ),
                ),
                ("acres", models.DecimalField(decimal_places=2, max_digits=11)),
                ("method", models.CharField(blank=True, max_length=20)),
                (
                    "samples",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "inputs",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("per_acre", models.DecimalField(decimal_places=2, max_digits=11)),
                (
                    "source",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="source of the figure"
                    ),
                ),
                (
                    "why_few_samples",
                    models.CharField(
                        blank=True, max_length=300, verbose_name="why there are fewer samples"
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.acreageline",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="appraisals.appraisal",
                    ),
                ),
                (
                    "struck_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.unit",
                    ),
                ),
                (
                    "inspection",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="appraisals.inspection",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="appraisal",
            name="inspection",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="appraisals",
                to="appraisals.inspection",
            ),
        ),
        migrations.CreateModel(
            name="InspectionEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("final", "Final"),
                            ("preliminary", "Preliminary"),
                            ("replanting", "Replanting"),
                            ("reappraisal", "Reappraisal after more damage"),
                            ("samples", "Of the samples that were left"),
                        ],
                        default="final",
                        max_length=12,
                        verbose_name="inspection",
                    ),
                ),
                ("inspected_on", models.DateField()),
                ("growth_stage", models.CharField(blank=True, max_length=80)),
                (
                    "uninsured_causes",
                    models.CharField(
                        blank=True, max_length=300, verbose_name="uninsured causes seen"
                    ),
                ),
                ("narrative", models.TextField(blank=True, max_length=5000)),
                (
                    "insured_agrees",
                    models.BooleanField(blank=True, null=True, verbose_name="the insured agrees"),
                ),
                (
                    "inspector",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="appraisals.inspection",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.unit",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ProductionRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                (
                    "facts",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("arithmetic", models.TextField(blank=True)),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("struck_at", models.DateTimeField(blank=True, null=True)),
                ("struck_because", models.CharField(blank=True, max_length=1000)),
                ("quantity", models.DecimalField(decimal_places=2, max_digits=11)),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=60, verbose_name="ticket, sheet or bale number"
                    ),
                ),
                (
                    "buyer",
                    models.CharField(
                        blank=True, max_length=150, verbose_name="buyer, gin or warehouse"
                    ),
                ),
                ("dated", models.DateField(blank=True, null=True, verbose_name="date")),
                (
                    "evidence",
                    models.CharField(
                        choices=[
                            ("scale_ticket", "Scale ticket"),
                            ("settlement_sheet", "Settlement sheet"),
                            ("sales_record", "Sales record"),
                            ("gin_record", "Gin record"),
                            ("measured", "Measured by us"),
                            ("farm_record", "The insured's own record"),
                        ],
                        default="scale_ticket",
                        max_length=20,
                    ),
                ),
                (
                    "acceptable",
                    models.BooleanField(default=True, verbose_name="the record is acceptable"),
                ),
                (
                    "commingled_with",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="production",
                        to="policies.acreageline",
                    ),
                ),
                (
                    "practice",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="policies.practice",
                    ),
                ),
                (
                    "struck_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="policies.croptype",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="production",
                        to="policies.unit",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ProductionRecordEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("kind", models.CharField(max_length=20)),
                (
                    "facts",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("arithmetic", models.TextField(blank=True)),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("struck_at", models.DateTimeField(blank=True, null=True)),
                ("struck_because", models.CharField(blank=True, max_length=1000)),
                ("quantity", models.DecimalField(decimal_places=2, max_digits=11)),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=60, verbose_name="ticket, sheet or bale number"
                    ),
                ),
                (
                    "buyer",
                    models.CharField(
                        blank=True, max_length=150, verbose_name="buyer, gin or warehouse"
                    ),
                ),
                ("dated", models.DateField(blank=True, null=True, verbose_name="date")),
                (
                    "evidence",
                    models.CharField(
                        choices=[
                            ("scale_ticket", "Scale ticket"),
                            ("settlement_sheet", "Settlement sheet"),
                            ("sales_record", "Sales record"),
                            ("gin_record", "Gin record"),
                            ("measured", "Measured by us"),
                            ("farm_record", "The insured's own record"),
                        ],
                        default="scale_ticket",
                        max_length=20,
                    ),
                ),
                (
                    "acceptable",
                    models.BooleanField(default=True, verbose_name="the record is acceptable"),
                ),
                (
                    "commingled_with",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.acreageline",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="appraisals.productionrecord",
                    ),
                ),
                (
                    "practice",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.practice",
                    ),
                ),
                (
                    "struck_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.croptype",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="policies.unit",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "signer",
                    models.CharField(max_length=200, verbose_name="name of the person signing"),
                ),
                (
                    "strokes",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "figures",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                ("signed_at", models.DateTimeField(auto_now_add=True)),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signatures",
                        to="policies.unit",
                    ),
                ),
                (
                    "witness",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="causeofloss",
            constraint=models.CheckConstraint(
                condition=models.Q(("percent__lte", 100)), name="cause_is_a_part"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="causeofloss",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_causeoflossevent" ("avoidable", "code", "id", "occurred_on", "percent", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "prevented_planting", "unit_id") VALUES (NEW."avoidable", NEW."code", NEW."id", NEW."occurred_on", NEW."percent", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."prevented_planting", NEW."unit_id"); RETURN NULL;',
                    hash="3056697291c8352f9f5492b19eabb7fe6b0e50be",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_9a8bc",
                    table="appraisals_causeofloss",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="causeofloss",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "appraisals_causeoflossevent" ("avoidable", "code", "id", "occurred_on", "percent", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "prevented_planting", "unit_id") VALUES (NEW."avoidable", NEW."code", NEW."id", NEW."occurred_on", NEW."percent", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."prevented_planting", NEW."unit_id"); RETURN NULL;',
                    hash="e33dd9172230b996595648642f0247b6e642c86d",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_d003f",
                    table="appraisals_causeofloss",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="causeofloss",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_causeoflossevent" ("avoidable", "code", "id", "occurred_on", "percent", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "prevented_planting", "unit_id") VALUES (OLD."avoidable", OLD."code", OLD."id", OLD."occurred_on", OLD."percent", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."prevented_planting", OLD."unit_id"); RETURN NULL;',
                    hash="4200d3bf403a20ee50ea7a711fb0b5fd1e71eabc",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_79be8",
                    table="appraisals_causeofloss",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="causeoflossevent",
            index=models.Index(fields=["unit"], name="appraisals__unit_id_c6e6f5_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="causeoflossevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="ba3c4e3e09339258bb7d5e830b1d14a3a33176d9",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_9cabd",
                    table="appraisals_causeoflossevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="consent",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="bd0f012b94fd17879d93f94b16e0831acbdca846",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_3406f",
                    table="appraisals_consent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="evidence",
            constraint=models.UniqueConstraint(
                fields=("unit", "sha256"), name="one_copy_of_a_file"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="evidence",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="6e83d82abd5681ded3ffbd28d653fd99da419972",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_a3294",
                    table="appraisals_evidence",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="finding",
            constraint=models.CheckConstraint(
                condition=models.Q(("acres__gte", 0)), name="determined_acres_exist"
            ),
        ),
        migrations.AddConstraint(
            model_name="finding",
            constraint=models.CheckConstraint(
                condition=models.Q(("share__gt", 0), ("share__lte", 1)),
                name="determined_share_is_a_part",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="finding",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_findingevent" ("acres", "acted_on", "action", "facts", "id", "line_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "replanted_type_id", "share") VALUES (NEW."acres", NEW."acted_on", NEW."action", NEW."facts", NEW."id", NEW."line_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."replanted_type_id", NEW."share"); RETURN NULL;',
                    hash="c478ceed958944874f868f7accd15924327395f1",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_ef4fc",
                    table="appraisals_finding",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="finding",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "appraisals_findingevent" ("acres", "acted_on", "action", "facts", "id", "line_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "replanted_type_id", "share") VALUES (NEW."acres", NEW."acted_on", NEW."action", NEW."facts", NEW."id", NEW."line_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."replanted_type_id", NEW."share"); RETURN NULL;',
                    hash="97c8c20cda658649b1759b32bc190ab214b39ba2",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_7626f",
                    table="appraisals_finding",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="finding",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_findingevent" ("acres", "acted_on", "action", "facts", "id", "line_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "replanted_type_id", "share") VALUES (OLD."acres", OLD."acted_on", OLD."action", OLD."facts", OLD."id", OLD."line_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."replanted_type_id", OLD."share"); RETURN NULL;',
                    hash="336421f0880eba99dc8477af0c96447eec5bf83b",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_b98ee",
                    table="appraisals_finding",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="findingevent",
            index=models.Index(fields=["line"], name="appraisals__line_id_a97494_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="findingevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="71ee4b3ae5550ba203dc868309ee25a90d9da638",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_9607f",
                    table="appraisals_findingevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="inspection",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_inspectionevent" ("growth_stage", "id", "inspected_on", "inspector_id", "insured_agrees", "kind", "narrative", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "uninsured_causes", "unit_id") VALUES (NEW."growth_stage", NEW."id", NEW."inspected_on", NEW."inspector_id", NEW."insured_agrees", NEW."kind", NEW."narrative", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."uninsured_causes", NEW."unit_id"); RETURN NULL;',
                    hash="2b0e5350573462ac3181227130e7f96d59a3c982",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_50bd4",
                    table="appraisals_inspection",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="inspection",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "appraisals_inspectionevent" ("growth_stage", "id", "inspected_on", "inspector_id", "insured_agrees", "kind", "narrative", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "uninsured_causes", "unit_id") VALUES (NEW."growth_stage", NEW."id", NEW."inspected_on", NEW."inspector_id", NEW."insured_agrees", NEW."kind", NEW."narrative", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."uninsured_causes", NEW."unit_id"); RETURN NULL;',
                    hash="c9147207e49bd228b41b4e8759fffc6f8b4b1bd5",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_d236b",
                    table="appraisals_inspection",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="inspection",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_inspectionevent" ("growth_stage", "id", "inspected_on", "inspector_id", "insured_agrees", "kind", "narrative", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "uninsured_causes", "unit_id") VALUES (OLD."growth_stage", OLD."id", OLD."inspected_on", OLD."inspector_id", OLD."insured_agrees", OLD."kind", OLD."narrative", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."uninsured_causes", OLD."unit_id"); RETURN NULL;',
                    hash="08bda48ddcee381271c9e55bb2aec04c48f7f817",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_fd4f6",
                    table="appraisals_inspection",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="appraisalevent",
            index=models.Index(fields=["unit"], name="appraisals__unit_id_8485fe_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="appraisalevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="945387bdbd240263efa47c9b629438f69f94b990",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_4b21d",
                    table="appraisals_appraisalevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="appraisal",
            constraint=models.CheckConstraint(
                condition=models.Q(("acres__gt", 0), ("per_acre__gte", 0)),
                name="appraisal_is_not_negative",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="appraisal",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="8e85bc6349c49fbf24f06037b61a616e62be5948",
                    operation="DELETE",
                    pgid="pgtrigger_never_deleted_1519e",
                    table="appraisals_appraisal",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="appraisal",
            trigger=pgtrigger.compiler.Trigger(
                name="only_struck",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."facts" IS DISTINCT FROM (NEW."facts") OR OLD."arithmetic" IS DISTINCT FROM (NEW."arithmetic") OR OLD."entered_by_id" IS DISTINCT FROM (NEW."entered_by_id") OR OLD."entered_at" IS DISTINCT FROM (NEW."entered_at") OR OLD."unit_id" IS DISTINCT FROM (NEW."unit_id") OR OLD."inspection_id" IS DISTINCT FROM (NEW."inspection_id") OR OLD."line_id" IS DISTINCT FROM (NEW."line_id") OR OLD."subfield" IS DISTINCT FROM (NEW."subfield") OR OLD."acres" IS DISTINCT FROM (NEW."acres") OR OLD."method" IS DISTINCT FROM (NEW."method") OR OLD."samples" IS DISTINCT FROM (NEW."samples") OR OLD."inputs" IS DISTINCT FROM (NEW."inputs") OR OLD."per_acre" IS DISTINCT FROM (NEW."per_acre") OR OLD."source" IS DISTINCT FROM (NEW."source") OR OLD."why_few_samples" IS DISTINCT FROM (NEW."why_few_samples"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="3b669ad5372f06132ab4efa4d8b11d9f152e25cc",
                    operation="UPDATE",
                    pgid="pgtrigger_only_struck_b536d",
                    table="appraisals_appraisal",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="appraisal",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_appraisalevent" ("acres", "arithmetic", "entered_at", "entered_by_id", "facts", "id", "inputs", "inspection_id", "kind", "line_id", "method", "per_acre", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "samples", "source", "struck_at", "struck_because", "struck_by_id", "subfield", "unit_id", "why_few_samples") VALUES (NEW."acres", NEW."arithmetic", NEW."entered_at", NEW."entered_by_id", NEW."facts", NEW."id", NEW."inputs", NEW."inspection_id", NEW."kind", NEW."line_id", NEW."method", NEW."per_acre", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."samples", NEW."source", NEW."struck_at", NEW."struck_because", NEW."struck_by_id", NEW."subfield", NEW."unit_id", NEW."why_few_samples"); RETURN NULL;',
                    hash="e9c253ac61225c68a7d96b9c742e47bd638bc163",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_abe2f",
                    table="appraisals_appraisal",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="appraisal",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "appraisals_appraisalevent" ("acres", "arithmetic", "entered_at", "entered_by_id", "facts", "id", "inputs", "inspection_id", "kind", "line_id", "method", "per_acre", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "samples", "source", "struck_at", "struck_because", "struck_by_id", "subfield", "unit_id", "why_few_samples") VALUES (NEW."acres", NEW."arithmetic", NEW."entered_at", NEW."entered_by_id", NEW."facts", NEW."id", NEW."inputs", NEW."inspection_id", NEW."kind", NEW."line_id", NEW."method", NEW."per_acre", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."samples", NEW."source", NEW."struck_at", NEW."struck_because", NEW."struck_by_id", NEW."subfield", NEW."unit_id", NEW."why_few_samples"); RETURN NULL;',
                    hash="b96a26c28708ac40f1bc26e050d4c2a8b4009be3",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_6a895",
                    table="appraisals_appraisal",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="appraisal",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_appraisalevent" ("acres", "arithmetic", "entered_at", "entered_by_id", "facts", "id", "inputs", "inspection_id", "kind", "line_id", "method", "per_acre", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "samples", "source", "struck_at", "struck_because", "struck_by_id", "subfield", "unit_id", "why_few_samples") VALUES (OLD."acres", OLD."arithmetic", OLD."entered_at", OLD."entered_by_id", OLD."facts", OLD."id", OLD."inputs", OLD."inspection_id", OLD."kind", OLD."line_id", OLD."method", OLD."per_acre", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."samples", OLD."source", OLD."struck_at", OLD."struck_because", OLD."struck_by_id", OLD."subfield", OLD."unit_id", OLD."why_few_samples"); RETURN NULL;',
                    hash="ab1a5156409a75e90e833cb38b730e87482eb243",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_27017",
                    table="appraisals_appraisal",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="inspectionevent",
            index=models.Index(fields=["unit"], name="appraisals__unit_id_5062da_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="inspectionevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="6db0ee357c6066bbf178a417deacf9337a925bd1",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_ab84a",
                    table="appraisals_inspectionevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="productionrecord",
            index=models.Index(fields=["reference"], name="appraisals__referen_70c3d8_idx"),
        ),
        migrations.AddConstraint(
            model_name="productionrecord",
            constraint=models.CheckConstraint(
                condition=models.Q(("quantity__gte", 0)), name="production_is_not_negative"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="productionrecord",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="6e8dbd0d39f131e033ff379e62b4352841440f1e",
                    operation="DELETE",
                    pgid="pgtrigger_never_deleted_60afe",
                    table="appraisals_productionrecord",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="productionrecord",
            trigger=pgtrigger.compiler.Trigger(
                name="only_struck",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."facts" IS DISTINCT FROM (NEW."facts") OR OLD."arithmetic" IS DISTINCT FROM (NEW."arithmetic") OR OLD."entered_by_id" IS DISTINCT FROM (NEW."entered_by_id") OR OLD."entered_at" IS DISTINCT FROM (NEW."entered_at") OR OLD."unit_id" IS DISTINCT FROM (NEW."unit_id") OR OLD."line_id" IS DISTINCT FROM (NEW."line_id") OR OLD."type_id" IS DISTINCT FROM (NEW."type_id") OR OLD."practice_id" IS DISTINCT FROM (NEW."practice_id") OR OLD."quantity" IS DISTINCT FROM (NEW."quantity") OR OLD."reference" IS DISTINCT FROM (NEW."reference") OR OLD."buyer" IS DISTINCT FROM (NEW."buyer") OR OLD."dated" IS DISTINCT FROM (NEW."dated") OR OLD."evidence" IS DISTINCT FROM (NEW."evidence") OR OLD."acceptable" IS DISTINCT FROM (NEW."acceptable") OR OLD."commingled_with" IS DISTINCT FROM (NEW."commingled_with"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="8b719971fb615918b238839b507d3463ea6ebf49",
                    operation="UPDATE",
                    pgid="pgtrigger_only_struck_e0752",
                    table="appraisals_productionrecord",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="productionrecord",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_productionrecordevent" ("acceptable", "arithmetic", "buyer", "commingled_with", "dated", "entered_at", "entered_by_id", "evidence", "facts", "id", "kind", "line_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "practice_id", "quantity", "reference", "struck_at", "struck_because", "struck_by_id", "type_id", "unit_id") VALUES (NEW."acceptable", NEW."arithmetic", NEW."buyer", NEW."commingled_with", NEW."dated", NEW."entered_at", NEW."entered_by_id", NEW."evidence", NEW."facts", NEW."id", NEW."kind", NEW."line_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."practice_id", NEW."quantity", NEW."reference", NEW."struck_at", NEW."struck_because", NEW."struck_by_id", NEW."type_id", NEW."unit_id"); RETURN NULL;',
                    hash="cbe1295f62e7d57071a993a25636a2f44acf4738",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_3b72a",
                    table="appraisals_productionrecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="productionrecord",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "appraisals_productionrecordevent" ("acceptable", "arithmetic", "buyer", "commingled_with", "dated", "entered_at", "entered_by_id", "evidence", "facts", "id", "kind", "line_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "practice_id", "quantity", "reference", "struck_at", "struck_because", "struck_by_id", "type_id", "unit_id") VALUES (NEW."acceptable", NEW."arithmetic", NEW."buyer", NEW."commingled_with", NEW."dated", NEW."entered_at", NEW."entered_by_id", NEW."evidence", NEW."facts", NEW."id", NEW."kind", NEW."line_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."practice_id", NEW."quantity", NEW."reference", NEW."struck_at", NEW."struck_because", NEW."struck_by_id", NEW."type_id", NEW."unit_id"); RETURN NULL;',
                    hash="26a9252189182b06c4b132773fe3db14c51908fc",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_a84cf",
                    table="appraisals_productionrecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="productionrecord",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "appraisals_productionrecordevent" ("acceptable", "arithmetic", "buyer", "commingled_with", "dated", "entered_at", "entered_by_id", "evidence", "facts", "id", "kind", "line_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "practice_id", "quantity", "reference", "struck_at", "struck_because", "struck_by_id", "type_id", "unit_id") VALUES (OLD."acceptable", OLD."arithmetic", OLD."buyer", OLD."commingled_with", OLD."dated", OLD."entered_at", OLD."entered_by_id", OLD."evidence", OLD."facts", OLD."id", OLD."kind", OLD."line_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."practice_id", OLD."quantity", OLD."reference", OLD."struck_at", OLD."struck_because", OLD."struck_by_id", OLD."type_id", OLD."unit_id"); RETURN NULL;',
                    hash="2dc5164ae20d6836b4be69c2a2968733849877ed",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_5e3fd",
                    table="appraisals_productionrecord",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="productionrecordevent",
            index=models.Index(fields=["unit"], name="appraisals__unit_id_feb54f_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="productionrecordevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="0ed772b69ea04ed79bf89c10e0b6a0e9a94bb399",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_9ea85",
                    table="appraisals_productionrecordevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="signature",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="ef064ed26eb408eb0a5ef13e0033c5eccd7beacf",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_c8fd0",
                    table="appraisals_signature",
                    when="BEFORE",
                ),
            ),
        ),
    ]
