"""Number the stored runs within their systems, and fingerprint what decides each answer."""

import json

from django.db import migrations

from projects.models.packing import apply_changes, unpack
from projects.services.documents.answer_digest import answer_digest


def number_runs(apps, schema_editor):
    runs, systems = apps.get_model("projects", "Run"), apps.get_model("projects", "System")
    for system in list(systems.objects.values_list("pk", flat=True)):
        own = runs.objects.filter(system=system, kind__in=("solve", "evaluate")).order_by("pk")
        numbered = [runs(pk=pk, number=n) for n, pk in enumerate(own.values_list("pk", flat=True), 1)]
        runs.objects.bulk_update(numbered, ["number"], batch_size=200)
        systems.objects.filter(pk=system).update(last_run_number=len(numbered))


def fingerprint_revisions(apps, schema_editor):
    """One at a time, since a revision can hold megabytes."""
    bodies = apps.get_model("projects", "RevisionBody").objects
    revisions = apps.get_model("projects", "Revision").objects
    for pk in list(bodies.values_list("pk", flat=True)):
        body = bodies.get(pk=pk)
        own = unpack(body.packed)
        text = apply_changes(unpack(body.base.packed), own) if body.base else own
        revisions.filter(pk=pk).update(answer_digest=answer_digest(json.loads(text)))


class Migration(migrations.Migration):
    dependencies = [("projects", "0005_bursts_and_run_numbers")]

    operations = [
        migrations.RunPython(number_runs, migrations.RunPython.noop),
        migrations.RunPython(fingerprint_revisions, migrations.RunPython.noop),
    ]
