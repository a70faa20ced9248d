"""The Celery app. Its one message says "there is work"; the database says what."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

WORK_TASK = "ninefold.work"

app = Celery("ninefold", include=["projects.tasks"], fixups=[])
app.config_from_object("django.conf:settings", namespace="CELERY")
