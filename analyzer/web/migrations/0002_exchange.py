# ruff: noqa: RUF012
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("web", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="subject",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="asked_dbuv_m",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="direction",
            field=models.CharField(
                blank=True,
                choices=[("sent", "We asked"), ("received", "They asked")],
                default="",
                max_length=20,
            ),
        ),
        migrations.AddField(
            model_name="registerentry",
            name="replied",
            field=models.DateField(blank=True, null=True),
        ),
        migrations.AlterField(
            model_name="job",
            name="kind",
            field=models.CharField(
                choices=[
                    ("read", "Read"),
                    ("file", "File"),
                    ("analyse", "Analyse"),
                    ("preview", "Preview"),
                    ("request", "Request"),
                    ("close", "Close"),
                    ("examine", "Examine"),
                    ("check", "Check"),
                    ("reply", "Reply"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("party", models.CharField(max_length=40)),
                ("name", models.CharField(max_length=400)),
                ("sha256", models.CharField(max_length=64)),
                ("valid_until", models.DateField()),
                ("pem", models.TextField()),
            ],
            options={
                "ordering": ("party", "id"),
                "constraints": [
                    models.UniqueConstraint(
                        fields=("party", "sha256"), name="one_certificate_a_party"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Incoming",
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
                            ("complaint", "Complaint"),
                            ("request", "Request for coordination"),
                        ],
                        max_length=20,
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("files", models.JSONField()),
                ("received", models.DateField()),
                ("basis", models.JSONField()),
                ("checks", models.PositiveIntegerField(default=1)),
                ("chosen", models.JSONField(default=dict)),
                ("registered", models.BooleanField(default=False)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="incoming",
                        to="web.case",
                    ),
                ),
                (
                    "taken_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.AddField(
            model_name="registerentry",
            name="incoming",
            field=models.ManyToManyField(related_name="entries", to="web.incoming"),
        ),
        migrations.CreateModel(
            name="Letter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("case_version", models.PositiveIntegerField(null=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reply", "Reply to a complaint"),
                            ("request", "Request for coordination"),
                            ("decision", "Reply to a request"),
                            ("closing", "Closing report"),
                        ],
                        max_length=20,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("written", models.DateTimeField(default=django.utils.timezone.now)),
                ("sender", models.EmailField(max_length=254)),
                ("recipient", models.EmailField(max_length=254)),
                ("headline", models.JSONField()),
                ("warnings", models.JSONField(default=list)),
                ("files", models.JSONField()),
                ("stations", models.JSONField(default=list)),
                ("sent", models.DateField(null=True)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="letters",
                        to="web.case",
                    ),
                ),
                (
                    "incoming",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="letters",
                        to="web.incoming",
                    ),
                ),
                (
                    "written_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ("-id",),
            },
        ),
        migrations.AddField(
            model_name="registerentry",
            name="letter",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="entries",
                to="web.letter",
            ),
        ),
        migrations.CreateModel(
            name="Paper",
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
                            ("signed", "Our signed copy"),
                            ("returned", "From the other side"),
                        ],
                        max_length=20,
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("added", models.DateTimeField(default=django.utils.timezone.now)),
                ("sound", models.BooleanField(null=True)),
                ("vouched", models.BooleanField(default=False)),
                ("verdict", models.TextField(blank=True)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="web.case"
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="web.keptfile",
                    ),
                ),
                (
                    "filing",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="papers",
                        to="web.filing",
                    ),
                ),
                (
                    "incoming",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="papers",
                        to="web.incoming",
                    ),
                ),
                (
                    "letter",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="papers",
                        to="web.letter",
                    ),
                ),
                (
                    "original",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="web.keptfile",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
    ]
