"""Changes a table and then its rows, and can be made to fail after both."""

import os
import pkgutil

from django.db import migrations, models

from projects import migrations as released

LATEST = max(module.name for module in pkgutil.iter_modules(released.__path__))


def shout(apps, schema_editor):
    for project in apps.get_model("projects", "Project").objects.all():
        project.shouted = project.name.upper()
        project.save()
        if os.environ.get("FAIL_MIGRATION"):
            raise RuntimeError("The migration failed.")


class Migration(migrations.Migration):
    dependencies = [("projects", LATEST)]
    operations = [
        migrations.AddField("project", "shouted", models.TextField(null=True)),
        migrations.RunPython(shout),
    ]
