from typing import ClassVar

from django.db import models
from django.utils import timezone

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
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.filename or "Pasted text"
