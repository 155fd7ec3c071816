from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import samples.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("samples", "0013_jobs_of_issued_reports"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ChangedReferral",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("holds_oversize", models.BooleanField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="IssuedSource",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("words", models.CharField(max_length=300)),
                ("boring", models.CharField(blank=True, max_length=100)),
            ],
        ),
        migrations.CreateModel(
            name="Mould",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("number", models.CharField(max_length=50)),
                ("key", models.CharField(editable=False, max_length=200, unique=True)),
                (
                    "mass_g",
                    samples.models.fields.ExactDecimal(
                        max_length=60,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("1")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="empty mass (g)",
                    ),
                ),
                (
                    "volume_cm3",
                    samples.models.fields.ExactDecimal(
                        max_length=60,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("10")),
                            django.core.validators.MaxValueValidator(Decimal("100000")),
                        ],
                        verbose_name="volume (cm³)",
                    ),
                ),
                ("measured_on", models.DateField(blank=True, null=True, verbose_name="measured")),
                ("retired", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["key"],
            },
        ),
        migrations.CreateModel(
            name="OutcomeMethod",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                (
                    "accredited",
                    models.BooleanField(default=False, verbose_name="in the scope of the accreditation"),
                ),
                (
                    "uncertainty",
                    models.CharField(blank=True, max_length=200, verbose_name="the laboratory's uncertainty"),
                ),
                ("name", models.CharField(blank=True, max_length=100, verbose_name="standard")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("cup", "Cup"),
                            ("cone-80", "80 g, 30° cone"),
                            ("cone-60", "60 g, 60° cone"),
                            ("standard", "Standard (2.5 kg rammer)"),
                            ("modified", "Modified (4.5 kg rammer)"),
                        ],
                        max_length=10,
                        unique=True,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="issuedjob",
            name="specification",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="lab",
            name="cone",
            field=models.CharField(
                choices=[("cone-80", "80 g, 30° cone"), ("cone-60", "60 g, 60° cone")],
                default="cone-80",
                max_length=10,
                verbose_name="cone for the liquid limit",
            ),
        ),
        migrations.AddField(
            model_name="lab",
            name="limits_methods",
            field=models.JSONField(blank=True, default=list, editable=False),
        ),
        migrations.AddField(
            model_name="project",
            name="least_compaction_pct",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("50")),
                    django.core.validators.MaxValueValidator(Decimal("110")),
                ],
                verbose_name="least relative compaction (%)",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="most_above_optimum",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("-20")),
                    django.core.validators.MaxValueValidator(Decimal("20")),
                ],
                verbose_name="most points above optimum",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="most_below_optimum",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("-20")),
                    django.core.validators.MaxValueValidator(Decimal("20")),
                ],
                verbose_name="most points below optimum",
            ),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="effort",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="gs",
            field=samples.models.fields.ExactDecimal(blank=True, max_length=60, null=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="gs_measured",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="kind",
            field=models.CharField(
                choices=[
                    ("moisture", "Moisture"),
                    ("limits", "Limits"),
                    ("compaction", "Compaction"),
                    ("other", "Other"),
                ],
                default="moisture",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="liquid_limit",
            field=samples.models.fields.ExactDecimal(blank=True, max_length=60, null=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="max_dry_density",
            field=samples.models.fields.ExactDecimal(blank=True, max_length=60, null=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="non_plastic",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="optimum_w",
            field=samples.models.fields.ExactDecimal(blank=True, max_length=60, null=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="passing_425_pct",
            field=samples.models.fields.ExactDecimal(blank=True, max_length=60, null=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="plastic_limit",
            field=samples.models.fields.ExactDecimal(blank=True, max_length=60, null=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="plasticity_index",
            field=samples.models.fields.ExactDecimal(blank=True, max_length=60, null=True),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="points",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="reportedresult",
            name="preparation",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="sample",
            name="holds_oversize",
            field=models.BooleanField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="sample",
            name="referred_to",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="referred_samples",
                to="samples.test",
            ),
        ),
        migrations.AddField(
            model_name="specimen",
            name="blows",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(200),
                ],
            ),
        ),
        migrations.AddField(
            model_name="specimen",
            name="factor",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.5")),
                    django.core.validators.MaxValueValidator(Decimal("1.5")),
                ],
                verbose_name="one-point factor",
            ),
        ),
        migrations.AddField(
            model_name="specimen",
            name="limit",
            field=models.CharField(
                blank=True, choices=[("liquid", "Liquid"), ("plastic", "Plastic")], max_length=10
            ),
        ),
        migrations.AddField(
            model_name="specimen",
            name="mould",
            field=models.CharField(blank=True, max_length=50),
        ),
        migrations.AddField(
            model_name="specimen",
            name="omitted_by",
            field=models.CharField(blank=True, editable=False, max_length=300),
        ),
        migrations.AddField(
            model_name="specimen",
            name="omitted_reason",
            field=models.CharField(
                blank=True, editable=False, max_length=500, verbose_name="left out of the curve"
            ),
        ),
        migrations.AddField(
            model_name="specimen",
            name="penetration_mm",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("50")),
                ],
                verbose_name="penetration (mm)",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="cone",
            field=models.CharField(
                blank=True,
                choices=[("cone-80", "80 g, 30° cone"), ("cone-60", "60 g, 60° cone")],
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="effort",
            field=models.CharField(blank=True, max_length=100),
        ),
        migrations.AddField(
            model_name="test",
            name="incomplete",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="test",
            name="non_plastic",
            field=models.CharField(
                blank=True,
                choices=[("not-rolled", "could not be rolled"), ("not-tested", "could not be tested")],
                max_length=12,
                verbose_name="non-plastic",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="oversize_gs",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("8")),
                ],
                verbose_name="bulk specific gravity of the oversize",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="oversize_pct",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("70")),
                ],
                verbose_name="oversize left out (% of dry mass)",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="oversize_w",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("50")),
                ],
                verbose_name="water content of the oversize (%)",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="passing_425_pct",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("1")),
                    django.core.validators.MaxValueValidator(Decimal("100")),
                ],
                verbose_name="passing the 0.425 mm sieve (%)",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="peak_by",
            field=models.CharField(blank=True, editable=False, max_length=300),
        ),
        migrations.AddField(
            model_name="test",
            name="peak_reason",
            field=models.CharField(blank=True, editable=False, max_length=500),
        ),
        migrations.AddField(
            model_name="test",
            name="peak_rho_d",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0.1")),
                    django.core.validators.MaxValueValidator(Decimal("4")),
                ],
                verbose_name="maximum dry density as set (g/cm³)",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="peak_w",
            field=samples.models.fields.ExactDecimal(
                blank=True,
                max_length=60,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("500")),
                ],
                verbose_name="optimum as set (%)",
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="preparation",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="test",
            name="stated_by",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="test",
            name="stated_by_name",
            field=models.CharField(blank=True, editable=False, max_length=300),
        ),
        migrations.AddField(
            model_name="test",
            name="stated_on",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AlterField(
            model_name="contribution",
            name="part",
            field=models.CharField(
                choices=[("mass", "Mass"), ("volume", "Volume"), ("reading", "Reading"), ("named", "Named")],
                max_length=10,
            ),
        ),
        migrations.AddIndex(
            model_name="reportedresult",
            index=models.Index(
                condition=models.Q(("kind", "compaction")), fields=["sample"], name="reported_curve"
            ),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(("referred_to__isnull", False)),
                fields=["project", "referred_to", "id"],
                name="sample_by_referral",
            ),
        ),
        migrations.AddIndex(
            model_name="specimen",
            index=models.Index(
                condition=models.Q(("mould", ""), _negated=True),
                fields=["mould", "id"],
                name="specimen_by_mould",
            ),
        ),
        migrations.AddIndex(
            model_name="test",
            index=models.Index(
                condition=models.Q(("incomplete", True)), fields=["finished_on", "id"], name="test_incomplete"
            ),
        ),
        migrations.AddIndex(
            model_name="test",
            index=models.Index(
                condition=models.Q(("kind", "compaction")), fields=["project"], name="test_with_curve"
            ),
        ),
        migrations.AddField(
            model_name="changedreferral",
            name="report",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="samples.issuedreport"
            ),
        ),
        migrations.AddField(
            model_name="changedreferral",
            name="sample",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="samples.sample"
            ),
        ),
        migrations.AddField(
            model_name="changedreferral",
            name="test",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="samples.test",
            ),
        ),
        migrations.AddField(
            model_name="issuedsource",
            name="approval",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="samples.approval",
            ),
        ),
        migrations.AddField(
            model_name="issuedsource",
            name="report",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="samples.issuedreport"
            ),
        ),
        migrations.AddField(
            model_name="issuedsource",
            name="test",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="samples.test",
            ),
        ),
    ]
