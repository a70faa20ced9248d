from typing import ClassVar

from django.db import models
from django.utils import timezone

from .fields import DocumentField
from .projects import Project
from .systems import System
from .users import User


class Upload(models.Model):
    """A file between its upload and its import. Only its owner sees it."""

    project_path: ClassVar[str] = "project"

    owner = models.ForeignKey(User, models.CASCADE, related_name="uploads")
    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    system = models.ForeignKey(System, models.CASCADE, null=True, related_name="+")
    filename = models.TextField(blank=True)
    content = models.BinaryField()
    answers = DocumentField(default=dict, help_text="How its owner has said to read it, so far.")
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.filename or "Pasted text"


class ImportAnswers(models.Model):
    """How a system's last parts list was read, for the next one."""

    project_path: ClassVar[str] = "system__project"

    system = models.OneToOneField(System, models.CASCADE, primary_key=True, related_name="+")
    answers = DocumentField(default=dict)

    def __str__(self) -> str:
        return f"Import answers of system {self.pk}"
