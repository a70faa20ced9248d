from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils import timezone

from solvers.documents.measure_keys import OPTIONAL_KEYS
from solvers.documents.parts import MEASURE_FAILURE_KEYS

from .fields import DocumentField
from .projects import Project
from .users import User

_SITE_KEYS = OPTIONAL_KEYS.difference(MEASURE_FAILURE_KEYS)


class LibraryEntry(models.Model):
    """A part that a project's systems copy. A copy names it in its key `library`."""

    project_path: ClassVar[str] = "project"

    project = models.ForeignKey(Project, models.CASCADE, related_name="library")
    name = models.TextField()
    part = DocumentField(help_text="A part document of the same name.")
    units = DocumentField(default=dict, help_text="The labels of its resources, where known.")
    supplier = models.TextField(blank=True)
    source = models.TextField(blank=True, help_text="Where the figures come from.")
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("name", "id")
        verbose_name_plural = "library entries"
        constraints = (
            models.UniqueConstraint(fields=["project", "name"], name="one_entry_per_name"),
        )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("library_entry", args=[self.pk])

    def copy_for(self, part: dict[str, Any]) -> dict[str, Any]:
        """`part` with this entry's figures. It keeps its name, which designs refer to.

        Repair and test figures often depend on the site, so those that the entry lacks stay too.
        """
        kept = {key: part[key] for key in part if key in _SITE_KEYS and key not in self.part}
        own = {key: part[key] for key in ("name", "description") if part.get(key)}
        return self.part | kept | own | {"library": self.name}
