"""The audit log, tallies of runs, and the columns that the next migration fills."""

import django.utils.timezone
from django.db import migrations, models

import projects.models.fields


class Migration(migrations.Migration):
    dependencies = [("projects", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="AuditEvent",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("signed_in", "Signed in"),
                            ("signed_out", "Signed out"),
                            ("sign_in_failed", "Sign-in failed"),
                            ("account_created", "Account created"),
                            ("account_changed", "Account changed"),
                            ("token_created", "Token created"),
                            ("token_revoked", "Token revoked"),
                            ("token_refused", "Token refused"),
                            ("invited", "Invitation made"),
                            ("invitation_withdrawn", "Invitation withdrawn"),
                            ("role_granted", "Role granted"),
                            ("role_changed", "Role changed"),
                            ("role_removed", "Role removed"),
                            ("proposed", "Design proposed"),
                            ("approved", "Design approved"),
                            ("changes_requested", "Changes requested"),
                            ("proposal_withdrawn", "Proposal withdrawn"),
                            ("project_deleted", "Project deleted"),
                            ("system_deleted", "System deleted"),
                            ("run_deleted", "Run deleted"),
                            ("comment_deleted", "Comment deleted"),
                            ("administered", "Changed in administration"),
                            ("log_exported", "Audit log exported"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "actor",
                    models.TextField(
                        blank=True, help_text="A username; empty for the server itself."
                    ),
                ),
                ("detail", models.TextField(blank=True)),
                ("project_id", models.BigIntegerField(blank=True, null=True)),
                ("project_name", models.TextField(blank=True)),
                ("address", models.TextField(blank=True, help_text="Where the request came from.")),
                ("request_id", models.TextField(blank=True)),
            ],
            options={
                "ordering": ("-id",),
                "default_permissions": ("view",),
            },
        ),
        migrations.CreateModel(
            name="RunTally",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("outcome", models.CharField(max_length=20)),
                ("band", models.SmallIntegerField()),
                ("count", models.BigIntegerField(default=0)),
                ("seconds", models.FloatField(default=0)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("outcome", "band"), name="one_tally")
                ],
            },
        ),
        migrations.AddField("run", "too_long_for_quick_lane", models.BooleanField(default=False)),
        migrations.AddField(
            "user",
            "name_key",
            models.CharField(editable=False, max_length=64, null=True, unique=True),
        ),
        migrations.AddField(
            "revisionbody",
            "base",
            models.ForeignKey(
                "projects.revisionbody", models.DO_NOTHING, null=True, related_name="+"
            ),
        ),
        migrations.AddField("revisionbody", "packed", models.BinaryField(null=True)),
        migrations.AlterField("revisionbody", "text", models.TextField(null=True)),
        migrations.AddField(
            "runresult", "packed", projects.models.fields.PackedDocumentField(null=True)
        ),
        migrations.AlterField(
            "runresult", "document", projects.models.fields.DocumentField(null=True)
        ),
    ]
