"""Apart from the last one, since PostgreSQL alters no table whose rows have just been changed."""

from django.db import migrations, models

import projects.models.fields


class Migration(migrations.Migration):
    dependencies = [("projects", "0003_pack_documents")]

    operations = [
        migrations.RemoveField("revisionbody", "text"),
        migrations.AlterField(
            "revisionbody",
            "packed",
            models.BinaryField(help_text="The whole text; or with a base, the changes to that."),
        ),
        migrations.RemoveField("runresult", "document"),
        migrations.RenameField("runresult", "packed", "document"),
        migrations.AlterField(
            "runresult", "document", projects.models.fields.PackedDocumentField()
        ),
    ]
