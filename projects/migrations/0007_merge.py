from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("projects", "0005_import_answers"), ("projects", "0006_number_runs")]
