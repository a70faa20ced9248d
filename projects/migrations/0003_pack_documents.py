"""Compress the stored revisions and results, and give each account the key of its name."""

from django.db import migrations

from projects.models.packing import apply_changes, pack, unpack
from projects.models.users import key_of_name


def one_at_a_time(model):
    """A row can hold megabytes."""
    for pk in list(model.objects.values_list("pk", flat=True)):
        yield model.objects.get(pk=pk), model.objects.filter(pk=pk)


def pack_documents(apps, schema_editor):
    for body, row in one_at_a_time(apps.get_model("projects", "RevisionBody")):
        row.update(packed=pack(body.text), text=None)
    for result, row in one_at_a_time(apps.get_model("projects", "RunResult")):
        row.update(packed=result.document, document=None)


def unpack_documents(apps, schema_editor):
    for body, row in one_at_a_time(apps.get_model("projects", "RevisionBody")):
        own = unpack(body.packed)
        row.update(text=apply_changes(unpack(body.base.packed), own) if body.base else own)
    for result, row in one_at_a_time(apps.get_model("projects", "RunResult")):
        row.update(document=result.packed)


def key_names(apps, schema_editor):
    """Of accounts whose names differ only in case, the oldest gets the key."""
    users, taken = apps.get_model("projects", "User").objects, set()
    for pk, username in list(users.order_by("pk").values_list("pk", "username")):
        if (key := key_of_name(username)) not in taken:
            taken.add(key)
            users.filter(pk=pk).update(name_key=key)


class Migration(migrations.Migration):
    dependencies = [("projects", "0002_hosting")]

    operations = [
        migrations.RunPython(pack_documents, unpack_documents),
        migrations.RunPython(key_names, migrations.RunPython.noop),
    ]
