from decimal import Decimal

import django.contrib.auth.validators
import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.contrib.postgres.search
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
import pghistory.utils
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import policies.models.columns
import policies.models.office


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="AcreageLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "field",
                    models.CharField(help_text="Its number or name on the report.", max_length=30),
                ),
                ("farm", models.CharField(blank=True, max_length=20, verbose_name="FSA farm")),
                ("tract", models.CharField(blank=True, max_length=20)),
                (
                    "acres",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=11,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="reported acres",
                    ),
                ),
                (
                    "share",
                    models.DecimalField(decimal_places=4, default=Decimal("1"), max_digits=5),
                ),
                ("planted_on", models.DateField(blank=True, null=True)),
                (
                    "approved_yield",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "prevented",
                    models.BooleanField(default=False, verbose_name="prevented from being planted"),
                ),
                (
                    "planting_was_prevented",
                    models.BooleanField(
                        default=False,
                        verbose_name="planted late, because an insured cause prevented planting in time",
                    ),
                ),
                (
                    "answers",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("replanted_on", models.DateField(blank=True, null=True)),
                (
                    "ending",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("harvested", "Harvest finished"),
                            ("destroyed", "Totally destroyed"),
                            ("abandoned", "Abandoned"),
                            ("other_use", "Put to another use, on an agreed appraisal"),
                            ("not_harvested", "Harvest should have taken place"),
                            ("removed", "Removed from the field"),
                            ("last_cutting", "Last cutting removed"),
                            ("grazed", "Grazing began"),
                        ],
                        max_length=20,
                        verbose_name="what ended its insurance",
                    ),
                ),
                ("ended_on", models.DateField(blank=True, null=True, verbose_name="on")),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="Agent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=150, unique=True)),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("email", models.EmailField(blank=True, max_length=254)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="AgentEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("name", models.CharField(max_length=150)),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("email", models.EmailField(blank=True, max_length=254)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="what it is for")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("revoked_at", models.DateTimeField(blank=True, null=True)),
                ("minute", models.DateTimeField(blank=True, null=True)),
                ("requests_in_minute", models.PositiveIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="ClosingDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField(unique=True)),
                ("reason", models.CharField(max_length=100)),
            ],
            options={
                "ordering": ["-date"],
            },
        ),
        migrations.CreateModel(
            name="ClosingDayEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("date", models.DateField()),
                ("reason", models.CharField(max_length=100)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Conflict",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("reason", models.CharField(max_length=300, verbose_name="nature of the conflict")),
            ],
        ),
        migrations.CreateModel(
            name="ConflictEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("reason", models.CharField(max_length=300, verbose_name="nature of the conflict")),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="County",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("AL", "Alabama"),
                            ("AK", "Alaska"),
                            ("AZ", "Arizona"),
                            ("AR", "Arkansas"),
                            ("CA", "California"),
                            ("CO", "Colorado"),
                            ("CT", "Connecticut"),
                            ("DE", "Delaware"),
                            ("DC", "District of Columbia"),
                            ("FL", "Florida"),
                            ("GA", "Georgia"),
                            ("HI", "Hawaii"),
                            ("ID", "Idaho"),
                            ("IL", "Illinois"),
                            ("IN", "Indiana"),
                            ("IA", "Iowa"),
                            ("KS", "Kansas"),
                            ("KY", "Kentucky"),
                            ("LA", "Louisiana"),
                            ("ME", "Maine"),
                            ("MD", "Maryland"),
                            ("MA", "Massachusetts"),
                            ("MI", "Michigan"),
                            ("MN", "Minnesota"),
                            ("MS", "Mississippi"),
                            ("MO", "Missouri"),
                            ("MT", "Montana"),
                            ("NE", "Nebraska"),
                            ("NV", "Nevada"),
                            ("NH", "New Hampshire"),
                            ("NJ", "New Jersey"),
                            ("NM", "New Mexico"),
                            ("NY", "New York"),
                            ("NC", "North Carolina"),
                            ("ND", "North Dakota"),
                            ("OH", "Ohio"),
                            ("OK", "Oklahoma"),
                            ("OR", "Oregon"),
                            ("PA", "Pennsylvania"),
                            ("PR", "Puerto Rico"),
                            ("RI", "Rhode Island"),
                            ("SC", "South Carolina"),
                            ("SD", "South Dakota"),
                            ("TN", "Tennessee"),
                            ("TX", "Texas"),
                            ("UT", "Utah"),
                            ("VT", "Vermont"),
                            ("VA", "Virginia"),
                            ("WA", "Washington"),
                            ("WV", "West Virginia"),
                            ("WI", "Wisconsin"),
                            ("WY", "Wyoming"),
                        ],
                        max_length=2,
                    ),
                ),
                ("name", models.CharField(max_length=80)),
                ("key", models.CharField(blank=True, max_length=80)),
                ("code", models.CharField(blank=True, max_length=3, verbose_name="RMA's code")),
                ("time_zone", models.CharField(max_length=50)),
                (
                    "is_split",
                    models.BooleanField(
                        default=False,
                        help_text="The county lies in two time zones, or its zone was taken from its state.",
                        verbose_name="the zone needs checking",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "counties",
                "ordering": ["state", "name"],
            },
        ),
        migrations.CreateModel(
            name="CountyTerms",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                (
                    "plan",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("APH", "Actual Production History"),
                            ("DOLLAR", "Dollar Amount of Insurance"),
                            ("YP", "Yield Protection"),
                            ("RP", "Revenue Protection"),
                            ("RP-HPE", "Revenue Protection, harvest price excluded"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "sales_closing_date",
                    models.DateField(blank=True, null=True, verbose_name="Sales closing"),
                ),
                (
                    "spring_sales_closing_date",
                    models.DateField(blank=True, null=True, verbose_name="Spring sales closing"),
                ),
                (
                    "cancellation_date",
                    models.DateField(blank=True, null=True, verbose_name="Cancellation"),
                ),
                (
                    "attachment_date",
                    models.DateField(blank=True, null=True, verbose_name="Insurance attaches"),
                ),
                (
                    "earliest_planting_date",
                    models.DateField(blank=True, null=True, verbose_name="Earliest planting"),
                ),
                (
                    "final_planting_date",
                    models.DateField(blank=True, null=True, verbose_name="Final planting"),
                ),
                (
                    "late_planting_end_date",
                    models.DateField(blank=True, null=True, verbose_name="End of late planting"),
                ),
                (
                    "acreage_reporting_date",
                    models.DateField(blank=True, null=True, verbose_name="Acreage reporting"),
                ),
                (
                    "production_reporting_date",
                    models.DateField(blank=True, null=True, verbose_name="Production reporting"),
                ),
                (
                    "end_of_insurance_date",
                    models.DateField(blank=True, null=True, verbose_name="End of insurance"),
                ),
                (
                    "contract_change_date",
                    models.DateField(
                        blank=True, null=True, verbose_name="Contract change, for next year"
                    ),
                ),
                (
                    "termination_date",
                    models.DateField(blank=True, null=True, verbose_name="Termination"),
                ),
                (
                    "values",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "imported",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "confirmed",
                    models.BooleanField(
                        default=True,
                        help_text="A claim cannot be submitted on terms that are not.",
                        verbose_name="checked against this year's documents",
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
            ],
            options={
                "verbose_name_plural": "county terms",
            },
        ),
        migrations.CreateModel(
            name="CountyTermsEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("crop_year", models.PositiveSmallIntegerField()),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                (
                    "plan",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("APH", "Actual Production History"),
                            ("DOLLAR", "Dollar Amount of Insurance"),
                            ("YP", "Yield Protection"),
                            ("RP", "Revenue Protection"),
                            ("RP-HPE", "Revenue Protection, harvest price excluded"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "sales_closing_date",
                    models.DateField(blank=True, null=True, verbose_name="Sales closing"),
                ),
                (
                    "spring_sales_closing_date",
                    models.DateField(blank=True, null=True, verbose_name="Spring sales closing"),
                ),
                (
                    "cancellation_date",
                    models.DateField(blank=True, null=True, verbose_name="Cancellation"),
                ),
                (
                    "attachment_date",
                    models.DateField(blank=True, null=True, verbose_name="Insurance attaches"),
                ),
                (
                    "earliest_planting_date",
                    models.DateField(blank=True, null=True, verbose_name="Earliest planting"),
                ),
                (
                    "final_planting_date",
                    models.DateField(blank=True, null=True, verbose_name="Final planting"),
                ),
                (
                    "late_planting_end_date",
                    models.DateField(blank=True, null=True, verbose_name="End of late planting"),
                ),
                (
                    "acreage_reporting_date",
                    models.DateField(blank=True, null=True, verbose_name="Acreage reporting"),
                ),
                (
                    "production_reporting_date",
                    models.DateField(blank=True, null=True, verbose_name="Production reporting"),
                ),
                (
                    "end_of_insurance_date",
                    models.DateField(blank=True, null=True, verbose_name="End of insurance"),
                ),
                (
                    "contract_change_date",
                    models.DateField(
                        blank=True, null=True, verbose_name="Contract change, for next year"
                    ),
                ),
                (
                    "termination_date",
                    models.DateField(blank=True, null=True, verbose_name="Termination"),
                ),
                (
                    "values",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "imported",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "confirmed",
                    models.BooleanField(
                        default=True,
                        help_text="A claim cannot be submitted on terms that are not.",
                        verbose_name="checked against this year's documents",
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CropType",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                ("code", models.CharField(blank=True, max_length=3, verbose_name="RMA's code")),
                ("name", models.CharField(max_length=80)),
            ],
            options={
                "ordering": ["crop", "name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="EditionPin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("AL", "Alabama"),
                            ("AK", "Alaska"),
                            ("AZ", "Arizona"),
                            ("AR", "Arkansas"),
                            ("CA", "California"),
                            ("CO", "Colorado"),
                            ("CT", "Connecticut"),
                            ("DE", "Delaware"),
                            ("DC", "District of Columbia"),
                            ("FL", "Florida"),
                            ("GA", "Georgia"),
                            ("HI", "Hawaii"),
                            ("ID", "Idaho"),
                            ("IL", "Illinois"),
                            ("IN", "Indiana"),
                            ("IA", "Iowa"),
                            ("KS", "Kansas"),
                            ("KY", "Kentucky"),
                            ("LA", "Louisiana"),
                            ("ME", "Maine"),
                            ("MD", "Maryland"),
                            ("MA", "Massachusetts"),
                            ("MI", "Michigan"),
                            ("MN", "Minnesota"),
                            ("MS", "Mississippi"),
                            ("MO", "Missouri"),
                            ("MT", "Montana"),
                            ("NE", "Nebraska"),
                            ("NV", "Nevada"),
                            ("NH", "New Hampshire"),
                            ("NJ", "New Jersey"),
                            ("NM", "New Mexico"),
                            ("NY", "New York"),
                            ("NC", "North Carolina"),
                            ("ND", "North Dakota"),
                            ("OH", "Ohio"),
                            ("OK", "Oklahoma"),
                            ("OR", "Oregon"),
                            ("PA", "Pennsylvania"),
                            ("PR", "Puerto Rico"),
                            ("RI", "Rhode Island"),
                            ("SC", "South Carolina"),
                            ("SD", "South Dakota"),
                            ("TN", "Tennessee"),
                            ("TX", "Texas"),
                            ("UT", "Utah"),
                            ("VT", "Vermont"),
                            ("VA", "Virginia"),
                            ("WA", "Washington"),
                            ("WV", "West Virginia"),
                            ("WI", "Wisconsin"),
                            ("WY", "Wyoming"),
                        ],
                        max_length=2,
                    ),
                ),
                (
                    "edition",
                    models.PositiveSmallIntegerField(help_text="The edition's first crop year."),
                ),
            ],
            options={
                "ordering": ["-crop_year", "crop", "state"],
            },
        ),
        migrations.CreateModel(
            name="EditionPinEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("AL", "Alabama"),
                            ("AK", "Alaska"),
                            ("AZ", "Arizona"),
                            ("AR", "Arkansas"),
                            ("CA", "California"),
                            ("CO", "Colorado"),
                            ("CT", "Connecticut"),
                            ("DE", "Delaware"),
                            ("DC", "District of Columbia"),
                            ("FL", "Florida"),
                            ("GA", "Georgia"),
                            ("HI", "Hawaii"),
                            ("ID", "Idaho"),
                            ("IL", "Illinois"),
                            ("IN", "Indiana"),
                            ("IA", "Iowa"),
                            ("KS", "Kansas"),
                            ("KY", "Kentucky"),
                            ("LA", "Louisiana"),
                            ("ME", "Maine"),
                            ("MD", "Maryland"),
                            ("MA", "Massachusetts"),
                            ("MI", "Michigan"),
                            ("MN", "Minnesota"),
                            ("MS", "Mississippi"),
                            ("MO", "Missouri"),
                            ("MT", "Montana"),
                            ("NE", "Nebraska"),
                            ("NV", "Nevada"),
                            ("NH", "New Hampshire"),
                            ("NJ", "New Jersey"),
                            ("NM", "New Mexico"),
                            ("NY", "New York"),
                            ("NC", "North Carolina"),
                            ("ND", "North Dakota"),
                            ("OH", "Ohio"),
                            ("OK", "Oklahoma"),
                            ("OR", "Oregon"),
                            ("PA", "Pennsylvania"),
                            ("PR", "Puerto Rico"),
                            ("RI", "Rhode Island"),
                            ("SC", "South Carolina"),
                            ("SD", "South Dakota"),
                            ("TN", "Tennessee"),
                            ("TX", "Texas"),
                            ("UT", "Utah"),
                            ("VT", "Vermont"),
                            ("VA", "Virginia"),
                            ("WA", "Washington"),
                            ("WV", "West Virginia"),
                            ("WI", "Wisconsin"),
                            ("WY", "Wyoming"),
                        ],
                        max_length=2,
                    ),
                ),
                (
                    "edition",
                    models.PositiveSmallIntegerField(help_text="The edition's first crop year."),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ImportFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("file", models.FileField(max_length=200, upload_to="imports/")),
            ],
        ),
        migrations.CreateModel(
            name="ImportJob",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("checking", "Checking"),
                            ("ready", "Checked, not yet imported"),
                            ("importing", "Importing"),
                            ("done", "Imported"),
                            ("refused", "Not imported"),
                        ],
                        default="checking",
                        max_length=10,
                    ),
                ),
                ("percent", models.PositiveSmallIntegerField(default=0)),
                (
                    "matches",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("overwrite_edits", models.BooleanField(default=False)),
                (
                    "outcome",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("started_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="InterestRate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "starts",
                    models.DateField(
                        help_text="January 1 or July 1.", unique=True, verbose_name="half-year from"
                    ),
                ),
                (
                    "percent",
                    models.DecimalField(
                        decimal_places=3,
                        help_text="The Treasury's rate under the Contract Disputes Act.",
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="annual rate (%)",
                    ),
                ),
            ],
            options={
                "ordering": ["-starts"],
            },
        ),
        migrations.CreateModel(
            name="InterestRateEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "starts",
                    models.DateField(
                        help_text="January 1 or July 1.", verbose_name="half-year from"
                    ),
                ),
                (
                    "percent",
                    models.DecimalField(
                        decimal_places=3,
                        help_text="The Treasury's rate under the Contract Disputes Act.",
                        max_digits=12,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="annual rate (%)",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Offer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                ("state", models.CharField(max_length=2)),
                ("county_code", models.CharField(max_length=3)),
                ("crop", models.CharField(max_length=30)),
                ("plan", models.CharField(max_length=10)),
                ("type_code", models.CharField(max_length=3)),
                ("practice_code", models.CharField(max_length=3)),
                ("quality_id", models.CharField(blank=True, max_length=10)),
                (
                    "unit_structures",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Office",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        default="Claims office", max_length=150, verbose_name="name on reports"
                    ),
                ),
                (
                    "immediate_hours",
                    models.PositiveSmallIntegerField(
                        default=24,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="“Immediately” means within (hours)",
                    ),
                ),
                (
                    "first_contact_hours",
                    models.PositiveSmallIntegerField(
                        default=48,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="first contact within (hours)",
                    ),
                ),
                (
                    "inspection_days",
                    models.PositiveSmallIntegerField(
                        default=10,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="inspection within (days)",
                    ),
                ),
                (
                    "reminder_hours",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.PositiveSmallIntegerField(
                            validators=[
                                django.core.validators.MinValueValidator(1),
                                django.core.validators.MaxValueValidator(365),
                            ]
                        ),
                        default=policies.models.office.default_reminder_hours,
                        size=None,
                        verbose_name="remind of a 72-hour duty (hours before)",
                    ),
                ),
                (
                    "reminder_days",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.PositiveSmallIntegerField(
                            validators=[
                                django.core.validators.MinValueValidator(1),
                                django.core.validators.MaxValueValidator(365),
                            ]
                        ),
                        default=policies.models.office.default_reminder_days,
                        help_text="Separate several with commas.",
                        size=None,
                        verbose_name="remind of a longer duty (days before)",
                    ),
                ),
                (
                    "least_samples",
                    models.PositiveSmallIntegerField(
                        default=3,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="fewest samples",
                    ),
                ),
                (
                    "least_samples_acres",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("10"),
                        max_digits=11,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="for a field of up to (acres)",
                    ),
                ),
                (
                    "acres_per_further_sample",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("40"),
                        max_digits=11,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="and one more for each further (acres)",
                    ),
                ),
                (
                    "second_review_amount",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("200000"),
                        help_text="An insured's claims for one crop, county and year, taken together.",
                        max_digits=16,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="second review from ($)",
                    ),
                ),
                (
                    "second_review_percent",
                    models.PositiveSmallIntegerField(
                        default=0,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="second review at random (% of claims)",
                    ),
                ),
                (
                    "require_one_time_codes",
                    models.BooleanField(
                        default=False, verbose_name="everyone must use one-time codes to sign in"
                    ),
                ),
                ("is_demo", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="OfficeEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "name",
                    models.CharField(
                        default="Claims office", max_length=150, verbose_name="name on reports"
                    ),
                ),
                (
                    "immediate_hours",
                    models.PositiveSmallIntegerField(
                        default=24,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="“Immediately” means within (hours)",
                    ),
                ),
                (
                    "first_contact_hours",
                    models.PositiveSmallIntegerField(
                        default=48,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="first contact within (hours)",
                    ),
                ),
                (
                    "inspection_days",
                    models.PositiveSmallIntegerField(
                        default=10,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="inspection within (days)",
                    ),
                ),
                (
                    "reminder_hours",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.PositiveSmallIntegerField(
                            validators=[
                                django.core.validators.MinValueValidator(1),
                                django.core.validators.MaxValueValidator(365),
                            ]
                        ),
                        default=policies.models.office.default_reminder_hours,
                        size=None,
                        verbose_name="remind of a 72-hour duty (hours before)",
                    ),
                ),
                (
                    "reminder_days",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.PositiveSmallIntegerField(
                            validators=[
                                django.core.validators.MinValueValidator(1),
                                django.core.validators.MaxValueValidator(365),
                            ]
                        ),
                        default=policies.models.office.default_reminder_days,
                        help_text="Separate several with commas.",
                        size=None,
                        verbose_name="remind of a longer duty (days before)",
                    ),
                ),
                (
                    "least_samples",
                    models.PositiveSmallIntegerField(
                        default=3,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="fewest samples",
                    ),
                ),
                (
                    "least_samples_acres",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("10"),
                        max_digits=11,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="for a field of up to (acres)",
                    ),
                ),
                (
                    "acres_per_further_sample",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("40"),
                        max_digits=11,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="and one more for each further (acres)",
                    ),
                ),
                (
                    "second_review_amount",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("200000"),
                        help_text="An insured's claims for one crop, county and year, taken together.",
                        max_digits=16,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="second review from ($)",
                    ),
                ),
                (
                    "second_review_percent",
                    models.PositiveSmallIntegerField(
                        default=0,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="second review at random (% of claims)",
                    ),
                ),
                (
                    "require_one_time_codes",
                    models.BooleanField(
                        default=False, verbose_name="everyone must use one-time codes to sign in"
                    ),
                ),
                ("is_demo", models.BooleanField(default=False)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Policy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=40, verbose_name="policy number")),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                (
                    "plan",
                    models.CharField(
                        choices=[
                            ("APH", "Actual Production History"),
                            ("DOLLAR", "Dollar Amount of Insurance"),
                            ("YP", "Yield Protection"),
                            ("RP", "Revenue Protection"),
                            ("RP-HPE", "Revenue Protection, harvest price excluded"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "catastrophic",
                    models.BooleanField(default=False, verbose_name="catastrophic (CAT) coverage"),
                ),
                ("coverage_level", models.DecimalField(decimal_places=4, max_digits=5)),
                (
                    "price_percent",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("1"),
                        max_digits=5,
                        verbose_name="price election",
                    ),
                ),
                (
                    "elections",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "application_accepted_on",
                    models.DateField(blank=True, null=True, verbose_name="application accepted on"),
                ),
                (
                    "premium_owed",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Before any offset that Windrow has taken from a claim (BP 7(b)).",
                        max_digits=16,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="premium and fees owed ($)",
                    ),
                ),
                (
                    "assignee",
                    models.CharField(
                        blank=True,
                        help_text="A creditor to be paid jointly (BP 29).",
                        max_length=200,
                        verbose_name="indemnity assigned to",
                    ),
                ),
                (
                    "updated_at",
                    models.DateTimeField(db_index=True, default=django.utils.timezone.now),
                ),
                ("words", models.TextField(default="", editable=False)),
                (
                    "search",
                    models.GeneratedField(
                        db_persist=True,
                        expression=django.contrib.postgres.search.SearchVector(
                            "words", config="simple"
                        ),
                        output_field=django.contrib.postgres.search.SearchVectorField(),
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "policies",
            },
        ),
        migrations.CreateModel(
            name="PolicyEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("number", models.CharField(max_length=40, verbose_name="policy number")),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                (
                    "plan",
                    models.CharField(
                        choices=[
                            ("APH", "Actual Production History"),
                            ("DOLLAR", "Dollar Amount of Insurance"),
                            ("YP", "Yield Protection"),
                            ("RP", "Revenue Protection"),
                            ("RP-HPE", "Revenue Protection, harvest price excluded"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "catastrophic",
                    models.BooleanField(default=False, verbose_name="catastrophic (CAT) coverage"),
                ),
                ("coverage_level", models.DecimalField(decimal_places=4, max_digits=5)),
                (
                    "price_percent",
                    models.DecimalField(
                        decimal_places=4,
                        default=Decimal("1"),
                        max_digits=5,
                        verbose_name="price election",
                    ),
                ),
                (
                    "elections",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                (
                    "application_accepted_on",
                    models.DateField(blank=True, null=True, verbose_name="application accepted on"),
                ),
                (
                    "premium_owed",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Before any offset that Windrow has taken from a claim (BP 7(b)).",
                        max_digits=16,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="premium and fees owed ($)",
                    ),
                ),
                (
                    "assignee",
                    models.CharField(
                        blank=True,
                        help_text="A creditor to be paid jointly (BP 29).",
                        max_length=200,
                        verbose_name="indemnity assigned to",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Policyholder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(db_index=True, max_length=200)),
                (
                    "address",
                    models.CharField(blank=True, max_length=300, verbose_name="mailing address"),
                ),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("email", models.EmailField(blank=True, max_length=254)),
                (
                    "wants_reminders",
                    models.BooleanField(
                        default=False, verbose_name="has asked for reminders by email"
                    ),
                ),
                (
                    "tax_last_four",
                    models.CharField(
                        blank=True,
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^\\d{4}$", "Give only the last four digits."
                            )
                        ],
                        verbose_name="last four digits of the tax number",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PolicyholderEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("name", models.CharField(max_length=200)),
                (
                    "address",
                    models.CharField(blank=True, max_length=300, verbose_name="mailing address"),
                ),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("email", models.EmailField(blank=True, max_length=254)),
                (
                    "wants_reminders",
                    models.BooleanField(
                        default=False, verbose_name="has asked for reminders by email"
                    ),
                ),
                (
                    "tax_last_four",
                    models.CharField(
                        blank=True,
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^\\d{4}$", "Give only the last four digits."
                            )
                        ],
                        verbose_name="last four digits of the tax number",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Practice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "crop",
                    models.CharField(choices=policies.models.columns.crop_choices, max_length=30),
                ),
                ("code", models.CharField(blank=True, max_length=3, verbose_name="RMA's code")),
                ("name", models.CharField(max_length=80)),
            ],
            options={
                "ordering": ["crop", "name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ProcessorContract",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("copy", models.FileField(blank=True, max_length=200, upload_to="papers/%Y/")),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("processor", models.CharField(max_length=200)),
                (
                    "acres",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="most acres",
                    ),
                ),
                (
                    "production",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="production contracted",
                    ),
                ),
                (
                    "price",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=13,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="contract price ($)",
                    ),
                ),
                ("signed_on", models.DateField()),
                ("received_on", models.DateField(verbose_name="copy received on")),
                (
                    "lacks_control",
                    models.BooleanField(
                        default=False,
                        verbose_name="the grower does not keep control of the acreage, or is not paid by what is delivered",
                    ),
                ),
                (
                    "own_processor",
                    models.BooleanField(
                        default=False,
                        verbose_name="the grower is the processor, and this is its board's resolution",
                    ),
                ),
                (
                    "facilities_inspected",
                    models.BooleanField(
                        default=False,
                        verbose_name="our inspection found that its facilities qualify",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ProcessorContractEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("copy", models.FileField(blank=True, max_length=200, upload_to="papers/%Y/")),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("processor", models.CharField(max_length=200)),
                (
                    "acres",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="most acres",
                    ),
                ),
                (
                    "production",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="production contracted",
                    ),
                ),
                (
                    "price",
                    models.DecimalField(
                        decimal_places=4,
                        max_digits=13,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="contract price ($)",
                    ),
                ),
                ("signed_on", models.DateField()),
                ("received_on", models.DateField(verbose_name="copy received on")),
                (
                    "lacks_control",
                    models.BooleanField(
                        default=False,
                        verbose_name="the grower does not keep control of the acreage, or is not paid by what is delivered",
                    ),
                ),
                (
                    "own_processor",
                    models.BooleanField(
                        default=False,
                        verbose_name="the grower is the processor, and this is its board's resolution",
                    ),
                ),
                (
                    "facilities_inspected",
                    models.BooleanField(
                        default=False,
                        verbose_name="our inspection found that its facilities qualify",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="QualityTable",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("crop_year", models.PositiveSmallIntegerField()),
                ("quality_id", models.CharField(max_length=10)),
                (
                    "rows",
                    models.JSONField(
                        blank=True,
                        default=list,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=64)),
                (
                    "answer",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="Unit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=20, verbose_name="unit number")),
                (
                    "structure",
                    models.CharField(
                        choices=[
                            ("basic", "Basic"),
                            ("optional", "Optional"),
                            ("enterprise", "Enterprise"),
                        ],
                        default="basic",
                        max_length=12,
                    ),
                ),
                (
                    "divided_by",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("land", "Section or FSA farm"),
                            ("irrigation", "Irrigated or not"),
                            ("organic", "Organic or not"),
                            ("type", "Type"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "acreage_reported_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="acreage report received on"
                    ),
                ),
                ("open_to_all_supervisors", models.BooleanField(default=False)),
                (
                    "season",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("finally_adjusted_on", models.DateField(blank=True, null=True)),
                ("changed", models.BooleanField(default=True)),
                ("change_reason", models.CharField(blank=True, max_length=200)),
                (
                    "updated_at",
                    models.DateTimeField(db_index=True, default=django.utils.timezone.now),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UnitEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("number", models.CharField(max_length=20, verbose_name="unit number")),
                (
                    "structure",
                    models.CharField(
                        choices=[
                            ("basic", "Basic"),
                            ("optional", "Optional"),
                            ("enterprise", "Enterprise"),
                        ],
                        default="basic",
                        max_length=12,
                    ),
                ),
                (
                    "divided_by",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("land", "Section or FSA farm"),
                            ("irrigation", "Irrigated or not"),
                            ("organic", "Organic or not"),
                            ("type", "Type"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "acreage_reported_on",
                    models.DateField(
                        blank=True, null=True, verbose_name="acreage report received on"
                    ),
                ),
                ("open_to_all_supervisors", models.BooleanField(default=False)),
                (
                    "season",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("finally_adjusted_on", models.DateField(blank=True, null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="UserEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="sign-in name",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=150, verbose_name="full name")),
                (
                    "email",
                    models.EmailField(
                        blank=True, help_text="For reminders and password resets.", max_length=254
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("adjuster", "Adjuster"),
                            ("supervisor", "Supervisor"),
                            ("administrator", "Administrator"),
                        ],
                        default="adjuster",
                        max_length=20,
                    ),
                ),
                (
                    "approval_limit",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("250000"),
                        help_text="The largest claim that this supervisor may approve.",
                        max_digits=16,
                        verbose_name="approval limit ($)",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may sign in")),
                (
                    "uses_codes",
                    models.BooleanField(default=False, verbose_name="signs in with one-time codes"),
                ),
                ("is_demo", models.BooleanField(default=False)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="WrittenAgreement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("copy", models.FileField(blank=True, max_length=200, upload_to="papers/%Y/")),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("number", models.CharField(max_length=40, verbose_name="agreement number")),
                ("terms", models.TextField(max_length=2000, verbose_name="what it allows")),
                ("approved_on", models.DateField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="WrittenAgreementEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                ("copy", models.FileField(blank=True, max_length=200, upload_to="papers/%Y/")),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("number", models.CharField(max_length=40, verbose_name="agreement number")),
                ("terms", models.TextField(max_length=2000, verbose_name="what it allows")),
                ("approved_on", models.DateField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="sign-in name",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=150, verbose_name="full name")),
                (
                    "email",
                    models.EmailField(
                        blank=True, help_text="For reminders and password resets.", max_length=254
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("adjuster", "Adjuster"),
                            ("supervisor", "Supervisor"),
                            ("administrator", "Administrator"),
                        ],
                        default="adjuster",
                        max_length=20,
                    ),
                ),
                (
                    "approval_limit",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("250000"),
                        help_text="The largest claim that this supervisor may approve.",
                        max_digits=16,
                        verbose_name="approval limit ($)",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may sign in")),
                (
                    "uses_codes",
                    models.BooleanField(default=False, verbose_name="signs in with one-time codes"),
                ),
                ("is_demo", models.BooleanField(default=False)),
                (
                    "supervisor",
                    models.ForeignKey(
                        blank=True,
                        help_text="If blank, every supervisor sees this adjuster's claims.",
                        limit_choices_to={"is_active": True, "role": "supervisor"},
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="team",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["name", "username"],
            },
        ),
        migrations.CreateModel(
            name="AcreageLineEvent",
            fields=[
                ("pgh_id", models.AutoField(primary_key=True, serialize=False)),
                ("pgh_created_at", models.DateTimeField(auto_now_add=True)),
                ("pgh_label", models.TextField(help_text="The event label.")),
                ("pgh_context", pghistory.utils.JSONField(null=True)),
                ("pgh_context_id", models.UUIDField(null=True)),
                ("id", models.BigIntegerField()),
                (
                    "field",
                    models.CharField(help_text="Its number or name on the report.", max_length=30),
                ),
                ("farm", models.CharField(blank=True, max_length=20, verbose_name="FSA farm")),
                ("tract", models.CharField(blank=True, max_length=20)),
                (
                    "acres",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=11,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="reported acres",
                    ),
                ),
                (
                    "share",
                    models.DecimalField(decimal_places=4, default=Decimal("1"), max_digits=5),
                ),
                ("planted_on", models.DateField(blank=True, null=True)),
                (
                    "approved_yield",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=11,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(0)],
                    ),
                ),
                (
                    "prevented",
                    models.BooleanField(default=False, verbose_name="prevented from being planted"),
                ),
                (
                    "planting_was_prevented",
                    models.BooleanField(
                        default=False,
                        verbose_name="planted late, because an insured cause prevented planting in time",
                    ),
                ),
                (
                    "answers",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                    ),
                ),
                ("replanted_on", models.DateField(blank=True, null=True)),
                (
                    "ending",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("harvested", "Harvest finished"),
                            ("destroyed", "Totally destroyed"),
                            ("abandoned", "Abandoned"),
                            ("other_use", "Put to another use, on an agreed appraisal"),
                            ("not_harvested", "Harvest should have taken place"),
                            ("removed", "Removed from the field"),
                            ("last_cutting", "Last cutting removed"),
                            ("grazed", "Grazing began"),
                        ],
                        max_length=20,
                        verbose_name="what ended its insurance",
                    ),
                ),
                ("ended_on", models.DateField(blank=True, null=True, verbose_name="on")),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "pgh_obj",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="events",
                        to="policies.acreageline",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="AcreageRevision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("field", models.CharField(max_length=80)),
                ("change", models.TextField()),
                (
                    "ground",
                    models.CharField(
                        choices=[
                            ("in_time", "Made by the acreage reporting date"),
                            (
                                "our_error",
                                "Our error or USDA's, such as a slip in typing (BP 6(d)(1))",
                            ),
                            ("transposed", "Figures clearly transposed (BP 6(d)(1))"),
                            ("no_loss", "With consent: no cause of loss has occurred (BP 6(d)(1))"),
                            (
                                "appraised",
                                "With consent: appraised at 90% of its yield or more (BP 6(d)(1))",
                            ),
                            (
                                "measured",
                                "Measurement requested by the reporting date (BP 6(d)(3))",
                            ),
                            ("imported", "Imported from the office's own file"),
                        ],
                        max_length=20,
                    ),
                ),
                ("made_at", models.DateTimeField(auto_now_add=True)),
                (
                    "made_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["made_at"],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="agent",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_agentevent" ("email", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone") VALUES (NEW."email", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."phone"); RETURN NULL;',
                    hash="db7199100dc9ebd76701f09634442e3e6f32c8bf",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_2f8dd",
                    table="policies_agent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="agent",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_agentevent" ("email", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone") VALUES (NEW."email", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."phone"); RETURN NULL;',
                    hash="a20bae2381b33fc8940940c4ae63e69fcc8e25dc",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_d77c2",
                    table="policies_agent",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="agent",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_agentevent" ("email", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone") VALUES (OLD."email", OLD."id", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."phone"); RETURN NULL;',
                    hash="62c56341abd861bdce35e666e99ae75f57dd5448",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_7fe11",
                    table="policies_agent",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="agentevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.agent",
            ),
        ),
        migrations.AddField(
            model_name="apitoken",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="api_tokens",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="closingday",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_closingdayevent" ("date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason") VALUES (NEW."date", NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."reason"); RETURN NULL;',
                    hash="e6d03de997226bb6bd83f0f1687e0af3ae918ccd",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_63aec",
                    table="policies_closingday",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="closingday",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_closingdayevent" ("date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason") VALUES (NEW."date", NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."reason"); RETURN NULL;',
                    hash="e1c300948b51b4765a958ea25254d5487d069865",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_b7826",
                    table="policies_closingday",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="closingday",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_closingdayevent" ("date", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reason") VALUES (OLD."date", OLD."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."reason"); RETURN NULL;',
                    hash="9bc2248e3138aea763108373dd46c7bcd24aa179",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_71c8b",
                    table="policies_closingday",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="closingdayevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.closingday",
            ),
        ),
        migrations.AddField(
            model_name="conflict",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="conflicts",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="conflictevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.conflict",
            ),
        ),
        migrations.AddField(
            model_name="conflictevent",
            name="user",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddConstraint(
            model_name="county",
            constraint=models.UniqueConstraint(
                condition=models.Q(("key", ""), _negated=True),
                fields=("state", "key"),
                name="one_county_per_name",
            ),
        ),
        migrations.AddConstraint(
            model_name="county",
            constraint=models.UniqueConstraint(
                condition=models.Q(("code", ""), _negated=True),
                fields=("state", "code"),
                name="one_county_per_code",
            ),
        ),
        migrations.AddField(
            model_name="countyterms",
            name="county",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="terms",
                to="policies.county",
            ),
        ),
        migrations.AddField(
            model_name="countytermsevent",
            name="county",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.county",
            ),
        ),
        migrations.AddField(
            model_name="countytermsevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.countyterms",
            ),
        ),
        migrations.AddConstraint(
            model_name="croptype",
            constraint=models.UniqueConstraint(
                condition=models.Q(("code", ""), _negated=True),
                fields=("crop", "code"),
                name="one_croptype_per_code",
            ),
        ),
        migrations.AddField(
            model_name="countytermsevent",
            name="type",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.croptype",
            ),
        ),
        migrations.AddField(
            model_name="countyterms",
            name="type",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, to="policies.croptype"
            ),
        ),
        migrations.AddField(
            model_name="acreagelineevent",
            name="type",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.croptype",
            ),
        ),
        migrations.AddField(
            model_name="acreageline",
            name="type",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, to="policies.croptype"
            ),
        ),
        migrations.AddConstraint(
            model_name="editionpin",
            constraint=models.UniqueConstraint(
                fields=("crop", "crop_year", "state"), name="one_edition_pin"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="editionpin",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_editionpinevent" ("crop", "crop_year", "edition", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "state") VALUES (NEW."crop", NEW."crop_year", NEW."edition", NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."state"); RETURN NULL;',
                    hash="4d3d0bbd812255f861874410118b1eacb5751af2",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_c7f71",
                    table="policies_editionpin",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="editionpin",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_editionpinevent" ("crop", "crop_year", "edition", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "state") VALUES (NEW."crop", NEW."crop_year", NEW."edition", NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."state"); RETURN NULL;',
                    hash="3c1b38490ad65c5238c6c8f77fcb7eb95e6ea06b",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_9e94c",
                    table="policies_editionpin",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="editionpin",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_editionpinevent" ("crop", "crop_year", "edition", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "state") VALUES (OLD."crop", OLD."crop_year", OLD."edition", OLD."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."state"); RETURN NULL;',
                    hash="137e29aa3195456893422b2c48f2617138b1e889",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_45aaa",
                    table="policies_editionpin",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="editionpinevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.editionpin",
            ),
        ),
        migrations.AddField(
            model_name="importjob",
            name="started_by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="importfile",
            name="job",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="files",
                to="policies.importjob",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="interestrate",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_interestrateevent" ("id", "percent", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "starts") VALUES (NEW."id", NEW."percent", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."starts"); RETURN NULL;',
                    hash="d67a75838bd13e74f53e2f6a09c1f56415f01f2f",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_f7bc6",
                    table="policies_interestrate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="interestrate",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_interestrateevent" ("id", "percent", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "starts") VALUES (NEW."id", NEW."percent", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."starts"); RETURN NULL;',
                    hash="24515616ac14d8547c6b1b1b3262fa2a2be34e7b",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_a9af7",
                    table="policies_interestrate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="interestrate",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_interestrateevent" ("id", "percent", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "starts") VALUES (OLD."id", OLD."percent", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."starts"); RETURN NULL;',
                    hash="e879f711b24e5818c7a8907561cbfda132eb0a94",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_08437",
                    table="policies_interestrate",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="interestrateevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.interestrate",
            ),
        ),
        migrations.AddConstraint(
            model_name="offer",
            constraint=models.UniqueConstraint(
                fields=(
                    "state",
                    "county_code",
                    "crop_year",
                    "crop",
                    "plan",
                    "type_code",
                    "practice_code",
                ),
                name="one_offer",
            ),
        ),
        migrations.AddConstraint(
            model_name="office",
            constraint=models.CheckConstraint(condition=models.Q(("id", 1)), name="one_office"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="office",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_officeevent" ("acres_per_further_sample", "first_contact_hours", "id", "immediate_hours", "inspection_days", "is_demo", "least_samples", "least_samples_acres", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reminder_days", "reminder_hours", "require_one_time_codes", "second_review_amount", "second_review_percent") VALUES (NEW."acres_per_further_sample", NEW."first_contact_hours", NEW."id", NEW."immediate_hours", NEW."inspection_days", NEW."is_demo", NEW."least_samples", NEW."least_samples_acres", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."reminder_days", NEW."reminder_hours", NEW."require_one_time_codes", NEW."second_review_amount", NEW."second_review_percent"); RETURN NULL;',
                    hash="4b86da5131ac7ee8610e0f3db5336daf08e5e279",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_ac167",
                    table="policies_office",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="office",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_officeevent" ("acres_per_further_sample", "first_contact_hours", "id", "immediate_hours", "inspection_days", "is_demo", "least_samples", "least_samples_acres", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reminder_days", "reminder_hours", "require_one_time_codes", "second_review_amount", "second_review_percent") VALUES (NEW."acres_per_further_sample", NEW."first_contact_hours", NEW."id", NEW."immediate_hours", NEW."inspection_days", NEW."is_demo", NEW."least_samples", NEW."least_samples_acres", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."reminder_days", NEW."reminder_hours", NEW."require_one_time_codes", NEW."second_review_amount", NEW."second_review_percent"); RETURN NULL;',
                    hash="18ece795072da607aa41b66586b3d0066d35cfa5",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_db985",
                    table="policies_office",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="office",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_officeevent" ("acres_per_further_sample", "first_contact_hours", "id", "immediate_hours", "inspection_days", "is_demo", "least_samples", "least_samples_acres", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "reminder_days", "reminder_hours", "require_one_time_codes", "second_review_amount", "second_review_percent") VALUES (OLD."acres_per_further_sample", OLD."first_contact_hours", OLD."id", OLD."immediate_hours", OLD."inspection_days", OLD."is_demo", OLD."least_samples", OLD."least_samples_acres", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."reminder_days", OLD."reminder_hours", OLD."require_one_time_codes", OLD."second_review_amount", OLD."second_review_percent"); RETURN NULL;',
                    hash="80020570571d8beb3d81e770ff526d2ef4f5f44c",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_65191",
                    table="policies_office",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="officeevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.office",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="agent",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="policies",
                to="policies.agent",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="county",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="policies",
                to="policies.county",
            ),
        ),
        migrations.AddField(
            model_name="policyevent",
            name="agent",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.agent",
            ),
        ),
        migrations.AddField(
            model_name="policyevent",
            name="county",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.county",
            ),
        ),
        migrations.AddField(
            model_name="policyevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.policy",
            ),
        ),
        migrations.AddField(
            model_name="policyevent",
            name="policyholder",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.policyholder",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="policyholder",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="policies",
                to="policies.policyholder",
            ),
        ),
        migrations.AddField(
            model_name="conflictevent",
            name="policyholder",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.policyholder",
            ),
        ),
        migrations.AddField(
            model_name="conflict",
            name="policyholder",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="conflicts",
                to="policies.policyholder",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyholder",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_policyholderevent" ("address", "email", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "tax_last_four", "wants_reminders") VALUES (NEW."address", NEW."email", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."phone", NEW."tax_last_four", NEW."wants_reminders"); RETURN NULL;',
                    hash="a30b99f1b1697471927a24d6ef9e5b77512a82b6",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_e1ffa",
                    table="policies_policyholder",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyholder",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_policyholderevent" ("address", "email", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "tax_last_four", "wants_reminders") VALUES (NEW."address", NEW."email", NEW."id", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."phone", NEW."tax_last_four", NEW."wants_reminders"); RETURN NULL;',
                    hash="af480598af0fed9e653cfdbbc12723d913bce4a3",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_3ec68",
                    table="policies_policyholder",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyholder",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_policyholderevent" ("address", "email", "id", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "phone", "tax_last_four", "wants_reminders") VALUES (OLD."address", OLD."email", OLD."id", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."phone", OLD."tax_last_four", OLD."wants_reminders"); RETURN NULL;',
                    hash="f4a0139ba5ce7d45ed6be56181ffcba60c8b46e0",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_88f5e",
                    table="policies_policyholder",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="policyholderevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.policyholder",
            ),
        ),
        migrations.AddConstraint(
            model_name="practice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("code", ""), _negated=True),
                fields=("crop", "code"),
                name="one_practice_per_code",
            ),
        ),
        migrations.AddField(
            model_name="countytermsevent",
            name="practice",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.practice",
            ),
        ),
        migrations.AddField(
            model_name="countyterms",
            name="practice",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, to="policies.practice"
            ),
        ),
        migrations.AddField(
            model_name="acreagelineevent",
            name="practice",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.practice",
            ),
        ),
        migrations.AddField(
            model_name="acreageline",
            name="practice",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, to="policies.practice"
            ),
        ),
        migrations.AddField(
            model_name="processorcontract",
            name="policy",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="contracts",
                to="policies.policy",
            ),
        ),
        migrations.AddField(
            model_name="processorcontractevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.processorcontract",
            ),
        ),
        migrations.AddField(
            model_name="processorcontractevent",
            name="policy",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.policy",
            ),
        ),
        migrations.AddConstraint(
            model_name="qualitytable",
            constraint=models.UniqueConstraint(
                fields=("crop_year", "quality_id"), name="one_quality_table"
            ),
        ),
        migrations.AddField(
            model_name="receipt",
            name="user",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="unit",
            name="adjuster",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="units",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="unit",
            name="combined_with",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="combined",
                to="policies.unit",
            ),
        ),
        migrations.AddField(
            model_name="unit",
            name="policy",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="units",
                to="policies.policy",
            ),
        ),
        migrations.AddField(
            model_name="unit",
            name="workers",
            field=models.ManyToManyField(
                blank=True, related_name="units_worked", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="acreagerevision",
            name="unit",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="revisions",
                to="policies.unit",
            ),
        ),
        migrations.AddField(
            model_name="acreagelineevent",
            name="unit",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.unit",
            ),
        ),
        migrations.AddField(
            model_name="acreageline",
            name="unit",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lines",
                to="policies.unit",
            ),
        ),
        migrations.AddField(
            model_name="unitevent",
            name="adjuster",
            field=models.ForeignKey(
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
        migrations.AddField(
            model_name="unitevent",
            name="combined_with",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.unit",
            ),
        ),
        migrations.AddField(
            model_name="unitevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.unit",
            ),
        ),
        migrations.AddField(
            model_name="unitevent",
            name="policy",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.policy",
            ),
        ),
        migrations.AddField(
            model_name="userevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="userevent",
            name="supervisor",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                help_text="If blank, every supervisor sees this adjuster's claims.",
                limit_choices_to={"is_active": True, "role": "supervisor"},
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="writtenagreement",
            name="policy",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="agreements",
                to="policies.policy",
            ),
        ),
        migrations.AddField(
            model_name="writtenagreementevent",
            name="pgh_obj",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="events",
                to="policies.writtenagreement",
            ),
        ),
        migrations.AddField(
            model_name="writtenagreementevent",
            name="policy",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                related_query_name="+",
                to="policies.policy",
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("username"),
                name="one_user_per_name",
                violation_error_message="Someone already has that sign-in name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["adjuster", "supervisor", "administrator"])),
                name="user_has_a_role",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="user",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_userevent" ("approval_limit", "email", "id", "is_active", "is_demo", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "role", "supervisor_id", "username", "uses_codes") VALUES (NEW."approval_limit", NEW."email", NEW."id", NEW."is_active", NEW."is_demo", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."role", NEW."supervisor_id", NEW."username", NEW."uses_codes"); RETURN NULL;',
                    hash="da823ac462e614d4acd0e33724a41b6ca0b32758",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_adf7f",
                    table="policies_user",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="user",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."approval_limit" IS DISTINCT FROM (NEW."approval_limit") OR OLD."email" IS DISTINCT FROM (NEW."email") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."is_active" IS DISTINCT FROM (NEW."is_active") OR OLD."is_demo" IS DISTINCT FROM (NEW."is_demo") OR OLD."name" IS DISTINCT FROM (NEW."name") OR OLD."role" IS DISTINCT FROM (NEW."role") OR OLD."supervisor_id" IS DISTINCT FROM (NEW."supervisor_id") OR OLD."username" IS DISTINCT FROM (NEW."username") OR OLD."uses_codes" IS DISTINCT FROM (NEW."uses_codes"))',
                    func='INSERT INTO "policies_userevent" ("approval_limit", "email", "id", "is_active", "is_demo", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "role", "supervisor_id", "username", "uses_codes") VALUES (NEW."approval_limit", NEW."email", NEW."id", NEW."is_active", NEW."is_demo", NEW."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."role", NEW."supervisor_id", NEW."username", NEW."uses_codes"); RETURN NULL;',
                    hash="a1386127485d2fbe7d44fb98c9af8619849c9785",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_9ba0f",
                    table="policies_user",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="user",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_userevent" ("approval_limit", "email", "id", "is_active", "is_demo", "name", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "role", "supervisor_id", "username", "uses_codes") VALUES (OLD."approval_limit", OLD."email", OLD."id", OLD."is_active", OLD."is_demo", OLD."name", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."role", OLD."supervisor_id", OLD."username", OLD."uses_codes"); RETURN NULL;',
                    hash="dc67f47426e35ec09fd816dfc818cdda0d3427ca",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_8a430",
                    table="policies_user",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="agentevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="cef6307c994d63cd8e84d8f239607a9930657773",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_89bf4",
                    table="policies_agentevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="closingdayevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="b4b31b51cc1b4337e767e4a3a1e3cf98457e7865",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_e1c8d",
                    table="policies_closingdayevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="editionpinevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="1ee874f9527c018b57f8b2a0fa633403be6c4222",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_59468",
                    table="policies_editionpinevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="importjob",
            index=models.Index(fields=["state"], name="policies_im_state_6a9995_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="interestrateevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="c306c10ced49fb0ea86fb88cd27c02e367e29c99",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_9eccc",
                    table="policies_interestrateevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="officeevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="84ba0713ea87f079ea9659ed005c16f72e12f82d",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_df6e7",
                    table="policies_officeevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="1520cee5eaec92f91ed851906311ccf21e54157c",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_133f6",
                    table="policies_policyevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="policy",
            index=django.contrib.postgres.indexes.GinIndex(
                fastupdate=False, fields=["search"], name="policies_po_search_155c40_gin"
            ),
        ),
        migrations.AddIndex(
            model_name="policy",
            index=models.Index(
                fields=["county", "crop_year", "crop"], name="policies_po_county__abbf48_idx"
            ),
        ),
        migrations.AddConstraint(
            model_name="policy",
            constraint=models.UniqueConstraint(
                fields=("number", "crop_year", "crop", "county"),
                name="one_policy_per_number",
                violation_error_message="That number already insures this crop, county and year.",
            ),
        ),
        migrations.AddConstraint(
            model_name="policy",
            constraint=models.UniqueConstraint(
                fields=("policyholder", "crop_year", "crop", "county"),
                name="one_election_per_county",
                violation_error_message="This policyholder already insures the crop in that county and year. All of it takes one coverage level and one price election.",
            ),
        ),
        migrations.AddConstraint(
            model_name="policy",
            constraint=models.CheckConstraint(
                condition=models.Q(("coverage_level__range", (Decimal("0.5"), Decimal("0.85")))),
                name="coverage_level_offered",
            ),
        ),
        migrations.AddConstraint(
            model_name="policy",
            constraint=models.CheckConstraint(
                condition=models.Q(("price_percent__gt", 0), ("price_percent__lte", 1)),
                name="price_percent_is_a_part",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policy",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_policyevent" ("agent_id", "application_accepted_on", "assignee", "catastrophic", "county_id", "coverage_level", "crop", "crop_year", "elections", "id", "number", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "policyholder_id", "premium_owed", "price_percent") VALUES (NEW."agent_id", NEW."application_accepted_on", NEW."assignee", NEW."catastrophic", NEW."county_id", NEW."coverage_level", NEW."crop", NEW."crop_year", NEW."elections", NEW."id", NEW."number", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."plan", NEW."policyholder_id", NEW."premium_owed", NEW."price_percent"); RETURN NULL;',
                    hash="8aad20f1ca9ca44bfaf9f56697a9c34df60d581b",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_810b9",
                    table="policies_policy",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policy",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."agent_id" IS DISTINCT FROM (NEW."agent_id") OR OLD."application_accepted_on" IS DISTINCT FROM (NEW."application_accepted_on") OR OLD."assignee" IS DISTINCT FROM (NEW."assignee") OR OLD."catastrophic" IS DISTINCT FROM (NEW."catastrophic") OR OLD."county_id" IS DISTINCT FROM (NEW."county_id") OR OLD."coverage_level" IS DISTINCT FROM (NEW."coverage_level") OR OLD."crop" IS DISTINCT FROM (NEW."crop") OR OLD."crop_year" IS DISTINCT FROM (NEW."crop_year") OR OLD."elections" IS DISTINCT FROM (NEW."elections") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."plan" IS DISTINCT FROM (NEW."plan") OR OLD."policyholder_id" IS DISTINCT FROM (NEW."policyholder_id") OR OLD."premium_owed" IS DISTINCT FROM (NEW."premium_owed") OR OLD."price_percent" IS DISTINCT FROM (NEW."price_percent"))',
                    func='INSERT INTO "policies_policyevent" ("agent_id", "application_accepted_on", "assignee", "catastrophic", "county_id", "coverage_level", "crop", "crop_year", "elections", "id", "number", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "policyholder_id", "premium_owed", "price_percent") VALUES (NEW."agent_id", NEW."application_accepted_on", NEW."assignee", NEW."catastrophic", NEW."county_id", NEW."coverage_level", NEW."crop", NEW."crop_year", NEW."elections", NEW."id", NEW."number", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."plan", NEW."policyholder_id", NEW."premium_owed", NEW."price_percent"); RETURN NULL;',
                    hash="32048ac66aeed4753f94d17c98d48a5243e241d8",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_e3937",
                    table="policies_policy",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policy",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_policyevent" ("agent_id", "application_accepted_on", "assignee", "catastrophic", "county_id", "coverage_level", "crop", "crop_year", "elections", "id", "number", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "policyholder_id", "premium_owed", "price_percent") VALUES (OLD."agent_id", OLD."application_accepted_on", OLD."assignee", OLD."catastrophic", OLD."county_id", OLD."coverage_level", OLD."crop", OLD."crop_year", OLD."elections", OLD."id", OLD."number", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."plan", OLD."policyholder_id", OLD."premium_owed", OLD."price_percent"); RETURN NULL;',
                    hash="25549ca1413b4e067bed00cd995de29f8ab043e3",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_18950",
                    table="policies_policy",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="conflictevent",
            index=models.Index(fields=["policyholder"], name="policies_co_policyh_24fee3_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="conflictevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="335707e1f980fadc6df87e7eecb27c20944f1121",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_9b194",
                    table="policies_conflictevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="conflict",
            constraint=models.UniqueConstraint(
                fields=("user", "policyholder"), name="one_conflict"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="conflict",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_conflictevent" ("id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policyholder_id", "reason", "user_id") VALUES (NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."policyholder_id", NEW."reason", NEW."user_id"); RETURN NULL;',
                    hash="8375d5d317c63d2bc855a5f015f489b1ffd10461",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_fee2b",
                    table="policies_conflict",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="conflict",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_conflictevent" ("id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policyholder_id", "reason", "user_id") VALUES (NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."policyholder_id", NEW."reason", NEW."user_id"); RETURN NULL;',
                    hash="6162854967f873669a37edf25f1ddcfa2d43bb78",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_4e35f",
                    table="policies_conflict",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="conflict",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_conflictevent" ("id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policyholder_id", "reason", "user_id") VALUES (OLD."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."policyholder_id", OLD."reason", OLD."user_id"); RETURN NULL;',
                    hash="f4016947a08dfc34bb3b4ba514a9e0b7062d885c",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_26842",
                    table="policies_conflict",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyholderevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="c0340383a8a4ca2a456ad26177dadb6526640efc",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_63d1e",
                    table="policies_policyholderevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="countytermsevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="d8ce6ba4aa78a0d9b5c92449eae661dcefa36ebe",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_52631",
                    table="policies_countytermsevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="countyterms",
            index=models.Index(fields=["crop_year", "crop"], name="policies_co_crop_ye_223eda_idx"),
        ),
        migrations.AddConstraint(
            model_name="countyterms",
            constraint=models.UniqueConstraint(
                fields=("county", "crop_year", "crop", "type", "practice", "plan"),
                name="one_row_of_terms",
                violation_error_message="This county, type and practice already have terms for that year. Edit those instead.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="countyterms",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_countytermsevent" ("acreage_reporting_date", "attachment_date", "cancellation_date", "confirmed", "contract_change_date", "county_id", "crop", "crop_year", "earliest_planting_date", "end_of_insurance_date", "final_planting_date", "id", "imported", "late_planting_end_date", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "practice_id", "production_reporting_date", "sales_closing_date", "spring_sales_closing_date", "termination_date", "type_id", "values", "withdrawn") VALUES (NEW."acreage_reporting_date", NEW."attachment_date", NEW."cancellation_date", NEW."confirmed", NEW."contract_change_date", NEW."county_id", NEW."crop", NEW."crop_year", NEW."earliest_planting_date", NEW."end_of_insurance_date", NEW."final_planting_date", NEW."id", NEW."imported", NEW."late_planting_end_date", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."plan", NEW."practice_id", NEW."production_reporting_date", NEW."sales_closing_date", NEW."spring_sales_closing_date", NEW."termination_date", NEW."type_id", NEW."values", NEW."withdrawn"); RETURN NULL;',
                    hash="146d5c27e6a4c779a449f7543910a6649d740b38",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_7832c",
                    table="policies_countyterms",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="countyterms",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_countytermsevent" ("acreage_reporting_date", "attachment_date", "cancellation_date", "confirmed", "contract_change_date", "county_id", "crop", "crop_year", "earliest_planting_date", "end_of_insurance_date", "final_planting_date", "id", "imported", "late_planting_end_date", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "practice_id", "production_reporting_date", "sales_closing_date", "spring_sales_closing_date", "termination_date", "type_id", "values", "withdrawn") VALUES (NEW."acreage_reporting_date", NEW."attachment_date", NEW."cancellation_date", NEW."confirmed", NEW."contract_change_date", NEW."county_id", NEW."crop", NEW."crop_year", NEW."earliest_planting_date", NEW."end_of_insurance_date", NEW."final_planting_date", NEW."id", NEW."imported", NEW."late_planting_end_date", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."plan", NEW."practice_id", NEW."production_reporting_date", NEW."sales_closing_date", NEW."spring_sales_closing_date", NEW."termination_date", NEW."type_id", NEW."values", NEW."withdrawn"); RETURN NULL;',
                    hash="36b4f43d513732e04d4393db63cdd199bb23d90f",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_51fbe",
                    table="policies_countyterms",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="countyterms",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_countytermsevent" ("acreage_reporting_date", "attachment_date", "cancellation_date", "confirmed", "contract_change_date", "county_id", "crop", "crop_year", "earliest_planting_date", "end_of_insurance_date", "final_planting_date", "id", "imported", "late_planting_end_date", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "plan", "practice_id", "production_reporting_date", "sales_closing_date", "spring_sales_closing_date", "termination_date", "type_id", "values", "withdrawn") VALUES (OLD."acreage_reporting_date", OLD."attachment_date", OLD."cancellation_date", OLD."confirmed", OLD."contract_change_date", OLD."county_id", OLD."crop", OLD."crop_year", OLD."earliest_planting_date", OLD."end_of_insurance_date", OLD."final_planting_date", OLD."id", OLD."imported", OLD."late_planting_end_date", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."plan", OLD."practice_id", OLD."production_reporting_date", OLD."sales_closing_date", OLD."spring_sales_closing_date", OLD."termination_date", OLD."type_id", OLD."values", OLD."withdrawn"); RETURN NULL;',
                    hash="0ac6600f7f1100d11e4d7b76b6fb98dec771757a",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_148a2",
                    table="policies_countyterms",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="processorcontract",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_processorcontractevent" ("acres", "copy", "facilities_inspected", "id", "lacks_control", "own_processor", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "price", "processor", "production", "received_on", "sha256", "signed_on") VALUES (NEW."acres", NEW."copy", NEW."facilities_inspected", NEW."id", NEW."lacks_control", NEW."own_processor", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."policy_id", NEW."price", NEW."processor", NEW."production", NEW."received_on", NEW."sha256", NEW."signed_on"); RETURN NULL;',
                    hash="c39c4efae84236bffac7ede881aaa7aa029b22c7",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_b3077",
                    table="policies_processorcontract",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="processorcontract",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_processorcontractevent" ("acres", "copy", "facilities_inspected", "id", "lacks_control", "own_processor", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "price", "processor", "production", "received_on", "sha256", "signed_on") VALUES (NEW."acres", NEW."copy", NEW."facilities_inspected", NEW."id", NEW."lacks_control", NEW."own_processor", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."policy_id", NEW."price", NEW."processor", NEW."production", NEW."received_on", NEW."sha256", NEW."signed_on"); RETURN NULL;',
                    hash="9f2e3a23b5ba222d7011942fb88a08716700be7b",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_4a0c0",
                    table="policies_processorcontract",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="processorcontract",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_processorcontractevent" ("acres", "copy", "facilities_inspected", "id", "lacks_control", "own_processor", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "price", "processor", "production", "received_on", "sha256", "signed_on") VALUES (OLD."acres", OLD."copy", OLD."facilities_inspected", OLD."id", OLD."lacks_control", OLD."own_processor", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."policy_id", OLD."price", OLD."processor", OLD."production", OLD."received_on", OLD."sha256", OLD."signed_on"); RETURN NULL;',
                    hash="1cff8c61f7bd8aa3453f50b9648529044f0cc06c",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_16c83",
                    table="policies_processorcontract",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="processorcontractevent",
            index=models.Index(fields=["policy"], name="policies_pr_policy__969bb4_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="processorcontractevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="669ad6d6f3f35a9083dcd0031e821fdac72b64e4",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_a7b65",
                    table="policies_processorcontractevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.UniqueConstraint(fields=("user", "key"), name="one_receipt_per_key"),
        ),
        migrations.AddIndex(
            model_name="unit",
            index=models.Index(
                condition=models.Q(("changed", True)), fields=["id"], name="changed_units"
            ),
        ),
        migrations.AddConstraint(
            model_name="unit",
            constraint=models.UniqueConstraint(
                fields=("policy", "number"),
                name="one_unit_per_number",
                violation_error_message="The policy already has a unit with that number.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="unit",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_unitevent" ("acreage_reported_on", "adjuster_id", "combined_with_id", "divided_by", "finally_adjusted_on", "id", "number", "open_to_all_supervisors", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "season", "structure") VALUES (NEW."acreage_reported_on", NEW."adjuster_id", NEW."combined_with_id", NEW."divided_by", NEW."finally_adjusted_on", NEW."id", NEW."number", NEW."open_to_all_supervisors", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."policy_id", NEW."season", NEW."structure"); RETURN NULL;',
                    hash="805df2f705ce17f2e6ca9fc62f332fa70fc71927",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_d6944",
                    table="policies_unit",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="unit",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."acreage_reported_on" IS DISTINCT FROM (NEW."acreage_reported_on") OR OLD."adjuster_id" IS DISTINCT FROM (NEW."adjuster_id") OR OLD."combined_with_id" IS DISTINCT FROM (NEW."combined_with_id") OR OLD."divided_by" IS DISTINCT FROM (NEW."divided_by") OR OLD."finally_adjusted_on" IS DISTINCT FROM (NEW."finally_adjusted_on") OR OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."open_to_all_supervisors" IS DISTINCT FROM (NEW."open_to_all_supervisors") OR OLD."policy_id" IS DISTINCT FROM (NEW."policy_id") OR OLD."season" IS DISTINCT FROM (NEW."season") OR OLD."structure" IS DISTINCT FROM (NEW."structure"))',
                    func='INSERT INTO "policies_unitevent" ("acreage_reported_on", "adjuster_id", "combined_with_id", "divided_by", "finally_adjusted_on", "id", "number", "open_to_all_supervisors", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "season", "structure") VALUES (NEW."acreage_reported_on", NEW."adjuster_id", NEW."combined_with_id", NEW."divided_by", NEW."finally_adjusted_on", NEW."id", NEW."number", NEW."open_to_all_supervisors", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."policy_id", NEW."season", NEW."structure"); RETURN NULL;',
                    hash="c19460441c732a3f674755e2deafb08d085705ed",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_3dfb8",
                    table="policies_unit",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="unit",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_unitevent" ("acreage_reported_on", "adjuster_id", "combined_with_id", "divided_by", "finally_adjusted_on", "id", "number", "open_to_all_supervisors", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "season", "structure") VALUES (OLD."acreage_reported_on", OLD."adjuster_id", OLD."combined_with_id", OLD."divided_by", OLD."finally_adjusted_on", OLD."id", OLD."number", OLD."open_to_all_supervisors", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."policy_id", OLD."season", OLD."structure"); RETURN NULL;',
                    hash="7d4162534e85fa65741c7ac4a52c2da85bffc97b",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_2189b",
                    table="policies_unit",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="acreagelineevent",
            index=models.Index(fields=["unit"], name="policies_ac_unit_id_06d1ec_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acreagelineevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="96ad8426adc1b21437730deb5613e0bb44ef56ef",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_26d31",
                    table="policies_acreagelineevent",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="acreageline",
            index=models.Index(
                condition=models.Q(("farm", ""), _negated=True),
                fields=["farm", "tract", "field"],
                name="land",
            ),
        ),
        migrations.AddConstraint(
            model_name="acreageline",
            constraint=models.UniqueConstraint(
                fields=("unit", "farm", "tract", "field"),
                name="one_line_per_field",
                violation_error_message="The unit already has a line for that field. For a second planting date or type, name a part of it, such as 1b.",
            ),
        ),
        migrations.AddConstraint(
            model_name="acreageline",
            constraint=models.CheckConstraint(
                condition=models.Q(("acres__gt", 0)), name="line_has_acres"
            ),
        ),
        migrations.AddConstraint(
            model_name="acreageline",
            constraint=models.CheckConstraint(
                condition=models.Q(("share__gt", 0), ("share__lte", 1)), name="line_share_is_a_part"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acreageline",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_acreagelineevent" ("acres", "answers", "approved_yield", "ended_on", "ending", "entered_at", "farm", "field", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "planted_on", "planting_was_prevented", "practice_id", "prevented", "replanted_on", "share", "tract", "type_id", "unit_id") VALUES (NEW."acres", NEW."answers", NEW."approved_yield", NEW."ended_on", NEW."ending", NEW."entered_at", NEW."farm", NEW."field", NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."planted_on", NEW."planting_was_prevented", NEW."practice_id", NEW."prevented", NEW."replanted_on", NEW."share", NEW."tract", NEW."type_id", NEW."unit_id"); RETURN NULL;',
                    hash="039b096cebd2676365f26ce919db99ef30d183ec",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_9b6b2",
                    table="policies_acreageline",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acreageline",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_acreagelineevent" ("acres", "answers", "approved_yield", "ended_on", "ending", "entered_at", "farm", "field", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "planted_on", "planting_was_prevented", "practice_id", "prevented", "replanted_on", "share", "tract", "type_id", "unit_id") VALUES (NEW."acres", NEW."answers", NEW."approved_yield", NEW."ended_on", NEW."ending", NEW."entered_at", NEW."farm", NEW."field", NEW."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."planted_on", NEW."planting_was_prevented", NEW."practice_id", NEW."prevented", NEW."replanted_on", NEW."share", NEW."tract", NEW."type_id", NEW."unit_id"); RETURN NULL;',
                    hash="43654fcd39396585ebc797d9964c758ae1d65242",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_fe761",
                    table="policies_acreageline",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="acreageline",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_acreagelineevent" ("acres", "answers", "approved_yield", "ended_on", "ending", "entered_at", "farm", "field", "id", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "planted_on", "planting_was_prevented", "practice_id", "prevented", "replanted_on", "share", "tract", "type_id", "unit_id") VALUES (OLD."acres", OLD."answers", OLD."approved_yield", OLD."ended_on", OLD."ending", OLD."entered_at", OLD."farm", OLD."field", OLD."id", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."planted_on", OLD."planting_was_prevented", OLD."practice_id", OLD."prevented", OLD."replanted_on", OLD."share", OLD."tract", OLD."type_id", OLD."unit_id"); RETURN NULL;',
                    hash="cb5814b4e7053b629212297c382fb5a4243c018f",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_b92e6",
                    table="policies_acreageline",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="unitevent",
            index=models.Index(fields=["policy"], name="policies_un_policy__b9b154_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="unitevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="dd6cb3ccdd0a16cf23764beef16b06bdc17a2aa2",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_bd182",
                    table="policies_unitevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="userevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="e4f86fd5dc5dc26c3e4d490db225983d30568299",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_2a878",
                    table="policies_userevent",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="writtenagreement",
            trigger=pgtrigger.compiler.Trigger(
                name="insert_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_writtenagreementevent" ("approved_on", "copy", "id", "number", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "sha256", "terms") VALUES (NEW."approved_on", NEW."copy", NEW."id", NEW."number", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'insert\', NEW."id", NEW."policy_id", NEW."sha256", NEW."terms"); RETURN NULL;',
                    hash="06d0607ebfb3f11d12a436aa51d0faf998d0dd91",
                    operation="INSERT",
                    pgid="pgtrigger_insert_insert_744a9",
                    table="policies_writtenagreement",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="writtenagreement",
            trigger=pgtrigger.compiler.Trigger(
                name="update_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.* IS DISTINCT FROM NEW.*)",
                    func='INSERT INTO "policies_writtenagreementevent" ("approved_on", "copy", "id", "number", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "sha256", "terms") VALUES (NEW."approved_on", NEW."copy", NEW."id", NEW."number", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'update\', NEW."id", NEW."policy_id", NEW."sha256", NEW."terms"); RETURN NULL;',
                    hash="b7db12a9f7eadbbba486bbd5ee6dee9092eb740f",
                    operation="UPDATE",
                    pgid="pgtrigger_update_update_3a10c",
                    table="policies_writtenagreement",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="writtenagreement",
            trigger=pgtrigger.compiler.Trigger(
                name="delete_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func='INSERT INTO "policies_writtenagreementevent" ("approved_on", "copy", "id", "number", "pgh_context", "pgh_context_id", "pgh_created_at", "pgh_label", "pgh_obj_id", "policy_id", "sha256", "terms") VALUES (OLD."approved_on", OLD."copy", OLD."id", OLD."number", COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_metadata\', TRUE), \'\'), NULL)::JSONB, COALESCE(NULLIF(CURRENT_SETTING(\'pghistory.context_id\', TRUE), \'\'), NULL)::UUID, NOW(), \'delete\', OLD."id", OLD."policy_id", OLD."sha256", OLD."terms"); RETURN NULL;',
                    hash="5b2a7c9c56abfec0cacd909d21cc4f25005cf2f9",
                    operation="DELETE",
                    pgid="pgtrigger_delete_delete_ba01f",
                    table="policies_writtenagreement",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="writtenagreementevent",
            index=models.Index(fields=["policy"], name="policies_wr_policy__e65c59_idx"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="writtenagreementevent",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="92f1e5f9206a5cfc3d317e68c2490b77ca3daef2",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_40879",
                    table="policies_writtenagreementevent",
                    when="BEFORE",
                ),
            ),
        ),
    ]
