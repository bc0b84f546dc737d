from decimal import Decimal

import django.core.serializers.json
import django.db.models.deletion
import django.utils.timezone
import pghistory.utils
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import appraisals.models
import policies.models.columns


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("policies", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Sweep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("finished_at", models.DateTimeField()),
                ("failed_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount_due", models.DecimalField(decimal_places=2, max_digits=16)),
                ("premium_offset", models.DecimalField(decimal_places=2, max_digits=16)),
                ("agreed_on", models.DateField()),
                (
                    "report",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("pdf", models.BinaryField()),
                ("sha256", models.CharField(max_length=64)),
                ("approved_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "approved_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CalendarFeed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="calendar_feed",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Claim",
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
                            ("indemnity", "Indemnity"),
                            ("replant", "Replanting"),
                            ("prevented", "Prevented planting"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("returned", "Returned"),
                            ("submitted", "Submitted"),
                            ("second_review", "In second review"),
                            ("approved", "Approved"),
                            ("paid", "Paid"),
                            ("closed", "Closed, nothing due"),
                            ("denied", "Denied"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=15,
                    ),
                ),
                (
                    "opened_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="opened"),
                ),
                ("state_since", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "remark",
                    models.CharField(
                        blank=True, max_length=1000, verbose_name="why it was withdrawn or reopened"
                    ),
                ),
                (
                    "signed_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="the insured signed and submitted it on"
                    ),
                ),
                (
                    "extension",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("information", "The amount cannot yet be determined (BP 14(e)(1)(i))"),
                            (
                                "farm_stored",
                                "Farm-stored production is to be measured (BP 14(e)(1)(ii))",
                            ),
                        ],
                        max_length=15,
                        verbose_name="extended, because",
                    ),
                ),
                (
                    "extension_asked_on",
                    models.DateField(blank=True, null=True, verbose_name="asked for in writing on"),
                ),
                ("extended_to", models.DateField(blank=True, null=True)),
                (
                    "approved",
                    models.DecimalField(decimal_places=2, default=Decimal("0"), max_digits=16),
                ),
                (
                    "paid",
                    models.DecimalField(decimal_places=2, default=Decimal("0"), max_digits=16),
                ),
                ("days_to_settle", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "estimate",
                    models.DecimalField(blank=True, decimal_places=2, max_digits=16, null=True),
                ),
                ("problem", models.TextField(blank=True)),
                ("is_stale", models.BooleanField(default=False)),
                (
                    "yield_per_acre",
                    models.DecimalField(blank=True, decimal_places=2, max_digits=11, null=True),
                ),
                (
                    "main_cause",
                    models.CharField(
                        blank=True, choices=appraisals.models.cause_choices, max_length=2
                    ),
                ),
                ("open_to_all", models.BooleanField(default=False)),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                (
                    "updated_at",
                    models.DateTimeField(db_index=True, default=django.utils.timezone.now),
                ),
                (
                    "adjuster",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "county",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="policies.county",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="policies.unit",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ClaimEvent",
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
                            ("indemnity", "Indemnity"),
                            ("replant", "Replanting"),
                            ("prevented", "Prevented planting"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("returned", "Returned"),
                            ("submitted", "Submitted"),
                            ("second_review", "In second review"),
                            ("approved", "Approved"),
                            ("paid", "Paid"),
                            ("closed", "Closed, nothing due"),
                            ("denied", "Denied"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=15,
                    ),
                ),
                (
                    "opened_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="opened"),
                ),
                ("state_since", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "remark",
                    models.CharField(
                        blank=True, max_length=1000, verbose_name="why it was withdrawn or reopened"
                    ),
                ),
                (
                    "signed_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="the insured signed and submitted it on"
                    ),
                ),
                (
                    "extension",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("information", "The amount cannot yet be determined (BP 14(e)(1)(i))"),
                            (
                                "farm_stored",
                                "Farm-stored production is to be measured (BP 14(e)(1)(ii))",
                            ),
                        ],
                        max_length=15,
                        verbose_name="extended, because",
                    ),
                ),
                (
                    "extension_asked_on",
                    models.DateField(blank=True, null=True, verbose_name="asked for in writing on"),
                ),
                ("extended_to", models.DateField(blank=True, null=True)),
                (
                    "approved",
                    models.DecimalField(decimal_places=2, default=Decimal("0"), max_digits=16),
                ),
                (
                    "paid",
                    models.DecimalField(decimal_places=2, default=Decimal("0"), max_digits=16),
                ),
                ("days_to_settle", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="claims.claim",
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
            name="Deadline",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=60)),
                ("title", models.CharField(max_length=80)),
                ("clause", models.CharField(max_length=40)),
                ("text", models.TextField()),
                (
                    "party",
                    models.CharField(
                        choices=[
                            ("insured", "The insured"),
                            ("office", "The office"),
                            ("nobody", "A date to know"),
                        ],
                        max_length=10,
                        verbose_name="whose duty",
                    ),
                ),
                (
                    "penalty",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("floor", "the acreage counts at no less than its guarantee"),
                            ("undamaged", "the damaged production counts as undamaged"),
                            ("no_coverage", "the prevented acreage loses its coverage"),
                            (
                                "always_floor",
                                "the grazed acreage counts at no less than its guarantee",
                            ),
                        ],
                        max_length=15,
                    ),
                ),
                ("penalty_clause", models.CharField(blank=True, max_length=40)),
                ("notice_kind", models.CharField(blank=True, max_length=20)),
                ("due", models.DateTimeField()),
                ("latest", models.DateTimeField(verbose_name="timely until")),
                ("binding", models.BooleanField()),
                (
                    "leads",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("near", "Near"),
                            ("missed", "Missed"),
                            ("met", "Met"),
                            ("late", "Met late"),
                            ("void", "No longer applies"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("met_at", models.DateTimeField(blank=True, null=True)),
                ("revision", models.PositiveSmallIntegerField(default=0)),
                ("set_at", models.DateTimeField()),
                ("next_action_at", models.DateTimeField(blank=True, null=True)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("needs_attention", models.BooleanField(default=False)),
                (
                    "adjuster",
                    models.ForeignKey(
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
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deadlines",
                        to="policies.unit",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=100, unique=True)),
                ("kind", models.CharField(max_length=10)),
                ("text", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="timeline",
                        to="policies.unit",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LateFinding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("can_adjust", models.BooleanField()),
                ("reason", models.TextField(max_length=2000)),
                (
                    "lines",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "undamaged",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        verbose_name="damaged production to count as undamaged",
                    ),
                ),
                ("made_at", models.DateTimeField(auto_now=True)),
                (
                    "deadline",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="finding",
                        to="claims.deadline",
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LateFindingEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("can_adjust", models.BooleanField()),
                ("reason", models.TextField(max_length=2000)),
                (
                    "lines",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "undamaged",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        verbose_name="damaged production to count as undamaged",
                    ),
                ),
                ("made_at", models.DateTimeField(auto_now=True)),
                (
                    "deadline",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="claims.deadline",
                    ),
                ),
                (
                    "made_by",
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
                        to="claims.latefinding",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("to", models.EmailField(max_length=254)),
                ("subject", models.CharField(max_length=200)),
                ("body", models.TextField()),
                ("message_id", models.CharField(max_length=200, unique=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("next_attempt_at", models.DateTimeField(null=True)),
                ("sent_at", models.DateTimeField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("sent_at", None)),
                        fields=["next_attempt_at"],
                        name="unsent",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("filing", models.UUIDField(db_index=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("damage", "Damage or loss of production"),
                            ("prevented", "Prevented planting"),
                            ("revenue", "Revenue loss"),
                            ("discontinued", "Harvest discontinued or ended"),
                            ("no_harvest", "Acreage will not be harvested"),
                            ("direct_marketing", "Direct marketing"),
                            ("other_use", "Harvest for another use"),
                            ("pre_harvest", "Before harvest of a damaged crop"),
                            ("grazing", "Grazing"),
                            ("replant", "Intent to replant"),
                            ("replant_upland", "Intent to replant to upland cotton"),
                            ("consent", "Request for consent"),
                        ],
                        max_length=20,
                        verbose_name="notice of",
                    ),
                ),
                ("given_by", models.CharField(max_length=200)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("telephone", "By telephone"),
                            ("in_person", "In person"),
                            ("writing", "In writing or by email"),
                        ],
                        max_length=10,
                        verbose_name="how",
                    ),
                ),
                (
                    "occurred_on",
                    models.DateField(blank=True, null=True, verbose_name="damage occurred on"),
                ),
                ("discovered_on", models.DateField(blank=True, null=True)),
                (
                    "discovered_time",
                    models.TimeField(blank=True, null=True, verbose_name="at (if known)"),
                ),
                ("received_at", models.DateTimeField(blank=True, null=True)),
                (
                    "confirmed_at",
                    models.DateTimeField(
                        blank=True, null=True, verbose_name="confirmed in writing at"
                    ),
                ),
                (
                    "contacted_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="first contact at"),
                ),
                (
                    "causes",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "acres",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        verbose_name="acres affected",
                    ),
                ),
                (
                    "intention",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("harvest", "Care for it and harvest"),
                            ("replant", "Replant"),
                            ("other_use", "Put it to another use"),
                            ("destroy", "Destroy or abandon it"),
                        ],
                        max_length=10,
                        verbose_name="the insured means to",
                    ),
                ),
                (
                    "intends_to_claim",
                    models.BooleanField(default=True, verbose_name="the insured intends to claim"),
                ),
                ("remarks", models.TextField(blank=True, max_length=2000)),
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
                        related_name="notices",
                        to="policies.unit",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="deadline",
            name="notice",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="deadlines",
                to="claims.notice",
            ),
        ),
        migrations.CreateModel(
            name="NoticeEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("filing", models.UUIDField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("damage", "Damage or loss of production"),
                            ("prevented", "Prevented planting"),
                            ("revenue", "Revenue loss"),
                            ("discontinued", "Harvest discontinued or ended"),
                            ("no_harvest", "Acreage will not be harvested"),
                            ("direct_marketing", "Direct marketing"),
                            ("other_use", "Harvest for another use"),
                            ("pre_harvest", "Before harvest of a damaged crop"),
                            ("grazing", "Grazing"),
                            ("replant", "Intent to replant"),
                            ("replant_upland", "Intent to replant to upland cotton"),
                            ("consent", "Request for consent"),
                        ],
                        max_length=20,
                        verbose_name="notice of",
                    ),
                ),
                ("given_by", models.CharField(max_length=200)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("telephone", "By telephone"),
                            ("in_person", "In person"),
                            ("writing", "In writing or by email"),
                        ],
                        max_length=10,
                        verbose_name="how",
                    ),
                ),
                (
                    "occurred_on",
                    models.DateField(blank=True, null=True, verbose_name="damage occurred on"),
                ),
                ("discovered_on", models.DateField(blank=True, null=True)),
                (
                    "discovered_time",
                    models.TimeField(blank=True, null=True, verbose_name="at (if known)"),
                ),
                ("received_at", models.DateTimeField(blank=True, null=True)),
                (
                    "confirmed_at",
                    models.DateTimeField(
                        blank=True, null=True, verbose_name="confirmed in writing at"
                    ),
                ),
                (
                    "contacted_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="first contact at"),
                ),
                (
                    "causes",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "acres",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        verbose_name="acres affected",
                    ),
                ),
                (
                    "intention",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("harvest", "Care for it and harvest"),
                            ("replant", "Replant"),
                            ("other_use", "Put it to another use"),
                            ("destroy", "Destroy or abandon it"),
                        ],
                        max_length=10,
                        verbose_name="the insured means to",
                    ),
                ),
                (
                    "intends_to_claim",
                    models.BooleanField(default=True, verbose_name="the insured intends to claim"),
                ),
                ("remarks", models.TextField(blank=True, max_length=2000)),
                ("entered_at", models.DateTimeField(auto_now_add=True)),
                (
                    "entered_by",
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
                        to="claims.notice",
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
            name="Payment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("payee", models.CharField(max_length=410)),
                ("amount", models.DecimalField(decimal_places=2, max_digits=16)),
                ("premium_offset", models.DecimalField(decimal_places=2, max_digits=16)),
                ("agreed_on", models.DateField()),
                (
                    "award_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="later award, investigation or judgment"
                    ),
                ),
                ("paid_on", models.DateField(blank=True, null=True)),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=60, verbose_name="check or transfer number"
                    ),
                ),
                (
                    "interest",
                    models.DecimalField(decimal_places=2, default=Decimal("0"), max_digits=16),
                ),
                ("interest_arithmetic", models.TextField(blank=True)),
                (
                    "approval",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payment",
                        to="claims.approval",
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="claims.claim",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PaymentEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("payee", models.CharField(max_length=410)),
                ("amount", models.DecimalField(decimal_places=2, max_digits=16)),
                ("premium_offset", models.DecimalField(decimal_places=2, max_digits=16)),
                ("agreed_on", models.DateField()),
                (
                    "award_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="later award, investigation or judgment"
                    ),
                ),
                ("paid_on", models.DateField(blank=True, null=True)),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=60, verbose_name="check or transfer number"
                    ),
                ),
                (
                    "interest",
                    models.DecimalField(decimal_places=2, default=Decimal("0"), max_digits=16),
                ),
                ("interest_arithmetic", models.TextField(blank=True)),
                (
                    "approval",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="claims.approval",
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        related_query_name="+",
                        to="claims.claim",
                    ),
                ),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="claims.payment",
                    ),
                ),
                (
                    "recorded_by",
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
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reminder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=120, unique=True)),
                ("email", models.EmailField(blank=True, max_length=254)),
                ("subject", models.CharField(max_length=200)),
                ("text", models.TextField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("read_at", models.DateTimeField(blank=True, null=True)),
                (
                    "mail",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="claims.mail",
                    ),
                ),
                (
                    "unit",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="policies.unit",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="reminders",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Settlement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveSmallIntegerField()),
                (
                    "case",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "worksheet",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "report",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("amount_due", models.DecimalField(decimal_places=2, max_digits=16)),
                ("signed_on", models.DateField()),
                ("remarks", models.TextField(blank=True)),
                ("submitted_at", models.DateTimeField(auto_now_add=True)),
                (
                    "claim",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="settlements",
                        to="claims.claim",
                    ),
                ),
                (
                    "submitted_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Review",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "decision",
                    models.CharField(
                        choices=[
                            ("passed", "Passed to second review"),
                            ("approved", "Approved"),
                            ("returned", "Returned"),
                            ("denied", "Denied"),
                        ],
                        max_length=10,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "comments",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("clause", models.CharField(blank=True, max_length=80)),
                (
                    "letter",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("made_at", models.DateTimeField(auto_now_add=True)),
                (
                    "reviewer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "settlement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reviews",
                        to="claims.settlement",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="approval",
            name="settlement",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="approval",
                to="claims.settlement",
            ),
        ),
        migrations.AddIndex(
            model_name="claim",
            index=models.Index(
                fields=["adjuster", "state", "state_since"], name="claims_of_a_person"
            ),
        ),
        migrations.AddIndex(
            model_name="claim",
            index=models.Index(
                condition=models.Q(("open_to_all", True)), fields=["state"], name="open_to_all"
            ),
        ),
        migrations.AddIndex(
            model_name="claim",
            index=models.Index(
                fields=["county", "crop_year", "crop", "-id"], name="claims_of_a_county"
            ),
        ),
        migrations.AddConstraint(
            model_name="claim",
            constraint=models.UniqueConstraint(fields=("unit", "kind"), name="one_claim_of_a_kind"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="claim",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_claimevent" ("approved", "days_to_settle", "extended_to", "extension", "extension_asked_on", "id", "kind", "opened_at", "paid", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "remark", "signed_on", "state", "state_since", "unit_id") VALUES (NEW."approved", NEW."days_to_settle", NEW."extended_to", NEW."extension", NEW."extension_asked_on", NEW."id", NEW."kind", NEW."opened_at", NEW."paid", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."remark", NEW."signed_on", NEW."state", NEW."state_since", NEW."unit_id"); RETURN NULL;',
                    hash="57d3e565c493a3f4d4fa778c66f7a1e1f327c47e",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_df8fa",
                    table="claims_claim",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="claim",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."approved" IS DISTINCT FROM (NEW."approved") OR OLD."days_to_settle" IS DISTINCT FROM (NEW."days_to_settle") OR OLD."extended_to" IS DISTINCT FROM (NEW."extended_to") OR OLD."extension" IS DISTINCT FROM (NEW."extension") OR OLD."extension_asked_on" IS DISTINCT FROM (NEW."extension_asked_on") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."opened_at" IS DISTINCT FROM (NEW."opened_at") OR OLD."paid" IS DISTINCT FROM (NEW."paid") OR OLD."remark" IS DISTINCT FROM (NEW."remark") OR OLD."signed_on" IS DISTINCT FROM (NEW."signed_on") OR OLD."state" IS DISTINCT FROM (NEW."state") OR OLD."state_since" IS DISTINCT FROM (NEW."state_since") OR OLD."unit_id" IS DISTINCT FROM (NEW."unit_id"))',
                    func='INSERT INTO "claims_claimevent" ("approved", "days_to_settle", "extended_to", "extension", "extension_asked_on", "id", "kind", "opened_at", "paid", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "remark", "signed_on", "state", "state_since", "unit_id") VALUES (NEW."approved", NEW."days_to_settle", NEW."extended_to", NEW."extension", NEW."extension_asked_on", NEW."id", NEW."kind", NEW."opened_at", NEW."paid", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."remark", NEW."signed_on", NEW."state", NEW."state_since", NEW."unit_id"); RETURN NULL;',
                    hash="33496996298407f4bc59804b8057dc0470032867",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_fe4ba",
                    table="claims_claim",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="claim",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_claimevent" ("approved", "days_to_settle", "extended_to", "extension", "extension_asked_on", "id", "kind", "opened_at", "paid", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "remark", "signed_on", "state", "state_since", "unit_id") VALUES (OLD."approved", OLD."days_to_settle", OLD."extended_to", OLD."extension", OLD."extension_asked_on", OLD."id", OLD."kind", OLD."opened_at", OLD."paid", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."remark", OLD."signed_on", OLD."state", OLD."state_since", OLD."unit_id"); RETURN NULL;',
                    hash="55066b3cfa03fb816263dda1b2d0ea04570dc12f",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_dbf31",
                    table="claims_claim",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="claimevent",
            index=models.Index(fields=["unit"], name="claims_clai_unit_id_865856_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="claimevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="0342f9354d975fc258a2169f5a68f2fcb6b672f7",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_aeef3",
                    table="claims_claimevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="latefinding",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_latefindingevent" ("can_adjust", "deadline_id", "id", "lines", "made_at", "made_by_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "undamaged") VALUES (NEW."can_adjust", NEW."deadline_id", NEW."id", NEW."lines", NEW."made_at", NEW."made_by_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."reason", NEW."undamaged"); RETURN NULL;',
                    hash="7e19b44a83690e7bf949f9ffcb437b147788f4e5",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_bd9b7",
                    table="claims_latefinding",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="latefinding",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "claims_latefindingevent" ("can_adjust", "deadline_id", "id", "lines", "made_at", "made_by_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "undamaged") VALUES (NEW."can_adjust", NEW."deadline_id", NEW."id", NEW."lines", NEW."made_at", NEW."made_by_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."reason", NEW."undamaged"); RETURN NULL;',
                    hash="801053c24ab879f77976271fc396564d82c02b64",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_8190a",
                    table="claims_latefinding",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="latefinding",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_latefindingevent" ("can_adjust", "deadline_id", "id", "lines", "made_at", "made_by_id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason", "undamaged") VALUES (OLD."can_adjust", OLD."deadline_id", OLD."id", OLD."lines", OLD."made_at", OLD."made_by_id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."reason", OLD."undamaged"); RETURN NULL;',
                    hash="991741b0a2f9382699dd2b4b9e0ea410e9458644",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_203af",
                    table="claims_latefinding",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="latefindingevent",
            index=models.Index(fields=["deadline"], name="claims_late_deadlin_f404fd_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="latefindingevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="c2112ec6e5d064ca4dbe6b5b28fa255fd350f411",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_31d0a",
                    table="claims_latefindingevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(
                condition=models.Q(("received_at", None)), fields=["entered_by"], name="drafts"
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.UniqueConstraint(
                fields=("filing", "unit"), name="one_notice_per_filing_and_unit"
            ),
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("kind", "damage"), _negated=True),
                    ("discovered_on__isnull", False),
                    _connector="OR",
                ),
                name="damage_was_discovered",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="notice",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_noticeevent" ("acres", "causes", "confirmed_at", "contacted_at", "discovered_on", "discovered_time", "entered_at", "entered_by_id", "filing", "given_by", "id", "intends_to_claim", "intention", "kind", "method", "occurred_on", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "received_at", "remarks", "unit_id") VALUES (NEW."acres", NEW."causes", NEW."confirmed_at", NEW."contacted_at", NEW."discovered_on", NEW."discovered_time", NEW."entered_at", NEW."entered_by_id", NEW."filing", NEW."given_by", NEW."id", NEW."intends_to_claim", NEW."intention", NEW."kind", NEW."method", NEW."occurred_on", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."received_at", NEW."remarks", NEW."unit_id"); RETURN NULL;',
                    hash="e054f89985c516ce5fe3feab376a7595e7ab7c31",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_e3bce",
                    table="claims_notice",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="notice",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "claims_noticeevent" ("acres", "causes", "confirmed_at", "contacted_at", "discovered_on", "discovered_time", "entered_at", "entered_by_id", "filing", "given_by", "id", "intends_to_claim", "intention", "kind", "method", "occurred_on", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "received_at", "remarks", "unit_id") VALUES (NEW."acres", NEW."causes", NEW."confirmed_at", NEW."contacted_at", NEW."discovered_on", NEW."discovered_time", NEW."entered_at", NEW."entered_by_id", NEW."filing", NEW."given_by", NEW."id", NEW."intends_to_claim", NEW."intention", NEW."kind", NEW."method", NEW."occurred_on", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."received_at", NEW."remarks", NEW."unit_id"); RETURN NULL;',
                    hash="01abf6d93ef4304edef50630a5643adb7b30c32c",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_740e3",
                    table="claims_notice",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="notice",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_noticeevent" ("acres", "causes", "confirmed_at", "contacted_at", "discovered_on", "discovered_time", "entered_at", "entered_by_id", "filing", "given_by", "id", "intends_to_claim", "intention", "kind", "method", "occurred_on", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "received_at", "remarks", "unit_id") VALUES (OLD."acres", OLD."causes", OLD."confirmed_at", OLD."contacted_at", OLD."discovered_on", OLD."discovered_time", OLD."entered_at", OLD."entered_by_id", OLD."filing", OLD."given_by", OLD."id", OLD."intends_to_claim", OLD."intention", OLD."kind", OLD."method", OLD."occurred_on", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."received_at", OLD."remarks", OLD."unit_id"); RETURN NULL;',
                    hash="30eb9ae1060a90e4088eb5db6b69dbd95a0095a9",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_9c50d",
                    table="claims_notice",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="deadline",
            index=models.Index(
                condition=models.Q(("next_action_at__isnull", False)),
                fields=["next_action_at"],
                name="deadlines_to_sweep",
            ),
        ),
        migrations.AddIndex(
            model_name="deadline",
            index=models.Index(
                condition=models.Q(("needs_attention", True)),
                fields=["adjuster", "due"],
                name="deadlines_to_work",
            ),
        ),
        migrations.AddIndex(
            model_name="deadline",
            index=models.Index(
                fields=["adjuster", "binding", "due"], include=("state",), name="deadlines_by_date"
            ),
        ),
        migrations.AddConstraint(
            model_name="deadline",
            constraint=models.UniqueConstraint(fields=("unit", "key"), name="one_deadline_per_key"),
        ),
        migrations.AddIndex(
            model_name="noticeevent",
            index=models.Index(fields=["unit"], name="claims_noti_unit_id_664d1f_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="noticeevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="adab05630eb01fbeca4c87e2a14780363578831d",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_dd2a3",
                    table="claims_noticeevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="74b1b32c18ab384d10581f613a88726c96b2cfba",
                    operation="DELETE",
                    pgid="pgtrigger_never_deleted_0059b",
                    table="claims_payment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="as_approved",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."approval_id" IS DISTINCT FROM (NEW."approval_id") OR OLD."claim_id" IS DISTINCT FROM (NEW."claim_id") OR OLD."amount" IS DISTINCT FROM (NEW."amount") OR OLD."premium_offset" IS DISTINCT FROM (NEW."premium_offset"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="0d40e77998b33189e7f2324ad0042f3e8a293764",
                    operation="UPDATE",
                    pgid="pgtrigger_as_approved_1c24f",
                    table="claims_payment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="paid_once",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."paid_on" IS NOT NULL)',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="90c5af2d9eab037bd89d227ca2de459c45aa888a",
                    operation="UPDATE",
                    pgid="pgtrigger_paid_once_2f53c",
                    table="claims_payment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_paymentevent" ("agreed_on", "amount", "approval_id", "award_on", "claim_id", "id", "interest", "interest_arithmetic", "paid_on", "payee", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "premium_offset", "recorded_by_id", "reference") VALUES (NEW."agreed_on", NEW."amount", NEW."approval_id", NEW."award_on", NEW."claim_id", NEW."id", NEW."interest", NEW."interest_arithmetic", NEW."paid_on", NEW."payee", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."premium_offset", NEW."recorded_by_id", NEW."reference"); RETURN NULL;',
                    hash="c8fd582e018eab2a353ea26e9a9f607bfae20332",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_75995",
                    table="claims_payment",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "claims_paymentevent" ("agreed_on", "amount", "approval_id", "award_on", "claim_id", "id", "interest", "interest_arithmetic", "paid_on", "payee", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "premium_offset", "recorded_by_id", "reference") VALUES (NEW."agreed_on", NEW."amount", NEW."approval_id", NEW."award_on", NEW."claim_id", NEW."id", NEW."interest", NEW."interest_arithmetic", NEW."paid_on", NEW."payee", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."premium_offset", NEW."recorded_by_id", NEW."reference"); RETURN NULL;',
                    hash="ba07c934d1f1c421de48890600e2488ec0d63da4",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_276da",
                    table="claims_payment",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "claims_paymentevent" ("agreed_on", "amount", "approval_id", "award_on", "claim_id", "id", "interest", "interest_arithmetic", "paid_on", "payee", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "premium_offset", "recorded_by_id", "reference") VALUES (OLD."agreed_on", OLD."amount", OLD."approval_id", OLD."award_on", OLD."claim_id", OLD."id", OLD."interest", OLD."interest_arithmetic", OLD."paid_on", OLD."payee", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."premium_offset", OLD."recorded_by_id", OLD."reference"); RETURN NULL;',
                    hash="08579f880273fbcdb8f4b80bcbdd6c84613df134",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_2eab5",
                    table="claims_payment",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="paymentevent",
            index=models.Index(fields=["claim"], name="claims_paym_claim_i_2a48b2_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="paymentevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="f56e9f110f6adc1771c121c7853ac60e22ffc47b",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_a31bb",
                    table="claims_paymentevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="reminder",
            index=models.Index(fields=["user", "-id"], name="reminders_of_a_user"),
        ),
        migrations.AddIndex(
            model_name="reminder",
            index=models.Index(
                condition=models.Q(("read_at", None)), fields=["user"], name="unread"
            ),
        ),
        migrations.AddIndex(
            model_name="reminder",
            index=models.Index(
                condition=models.Q(("mail", None), models.Q(("email", ""), _negated=True)),
                fields=["email"],
                name="to_mail",
            ),
        ),
        migrations.AddConstraint(
            model_name="settlement",
            constraint=models.UniqueConstraint(
                fields=("claim", "version"), name="one_of_a_version"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="settlement",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="55fcb1ea02e069f95d6d5a0e129883bb9afabfc5",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_95bc7",
                    table="claims_settlement",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="review",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="bf7b78386de1f7ef03c30a35b10a2ff7df2fc016",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_a9e73",
                    table="claims_review",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="approval",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="4c2c11e7330e15db4e0dcf06018b7d18f88603be",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_f89c2",
                    table="claims_approval",
                    when="BEFORE",
                ),
            ),
        ),
    ]
