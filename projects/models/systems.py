import json
from functools import cached_property
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils import timezone

from solvers.documents.goals import measure_key

from . import packing
from .fields import DocumentField
from .projects import Project
from .users import User

# A body is stored whole again once its changes would take this share of its base's room.
LARGEST_SHARE_OF_CHANGES = 0.25


class System(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft", "Draft"
        IN_REVIEW = "in_review", "In review"
        APPROVED = "approved", "Approved"

    project_path: ClassVar[str] = "project"

    project = models.ForeignKey(Project, models.CASCADE, related_name="systems")
    name = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    # Null only inside the transaction that creates the system.
    revision = models.ForeignKey("Revision", models.SET_NULL, null=True, related_name="+")
    review = models.ForeignKey(
        "projects.Review", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    assignee = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    due_date = models.DateField(null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)
    in_burst = models.BooleanField(
        default=False, help_text="Only the grid that saved the current revision has seen it."
    )
    last_run_number = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ("name", "id")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("system", args=[self.pk])

    @property
    def current(self) -> "Revision":
        """`revision`, which a committed system always has."""
        assert self.revision is not None
        return self.revision

    @property
    def changed_since_review(self) -> bool:
        return self.review is not None and not self.review.revision.is_current_for(self)

    @property
    def overdue(self) -> bool:
        settled = self.status == self.Status.APPROVED and not self.changed_since_review
        return self.due_date is not None and self.due_date < timezone.localdate() and not settled


class Subsystem(models.Model):
    """A subsystem of the current revision. `spec` is its document without the parts."""

    project_path: ClassVar[str] = "system__project"

    system = models.ForeignKey(System, models.CASCADE, related_name="subsystems")
    position = models.PositiveIntegerField()
    name = models.TextField()
    spec = DocumentField()

    class Meta:
        ordering = ("position",)
        indexes = (models.Index(fields=["system", "position"]),)

    def __str__(self) -> str:
        return self.name

    @property
    def document(self) -> dict[str, Any]:
        return {**self.spec, "parts": [part.spec for part in self.parts.all()]}


class Part(models.Model):
    project_path: ClassVar[str] = "subsystem__system__project"

    subsystem = models.ForeignKey(Subsystem, models.CASCADE, related_name="parts")
    position = models.PositiveIntegerField()
    name = models.TextField()
    spec = DocumentField()
    library = models.TextField(blank=True, default="", help_text="The key `library` of `spec`.")

    class Meta:
        ordering = ("position",)

    def __str__(self) -> str:
        return self.name


class Revision(models.Model):
    """One save of a system. It never changes, so runs and approvals can point at it.

    During a burst of edits in the grid, which nobody else has seen, each save replaces the last.
    """

    project_path: ClassVar[str] = "system__project"

    system = models.ForeignKey(System, models.CASCADE, related_name="revisions")
    number = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    answer_digest = models.CharField(
        max_length=64, default="", help_text="Of the inputs that can change the answer."
    )
    sheet = models.CharField(
        max_length=32, blank=True, default="", help_text="The open grid that saved it, if one did."
    )
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    note = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    head = DocumentField(help_text="The document without its subsystems.")
    resources = DocumentField(default=list, help_text="Every resource that the document names.")
    subsystem_count = models.PositiveIntegerField()
    fault_count = models.PositiveIntegerField(help_text="0 when the revision can be solved.")
    faults = DocumentField(default=list, help_text="The first faults: path, place and message.")

    class Meta:
        ordering = ("-number",)
        constraints = (
            models.UniqueConstraint(fields=["system", "number"], name="one_revision_per_number"),
        )

    def __str__(self) -> str:
        return f"Revision {self.number}"

    @property
    def document(self) -> dict[str, Any]:
        """A copy of the whole problem document, which the caller may change."""
        document: dict[str, Any] = json.loads(self.body_with_base.text)
        return document

    @property
    def measure(self) -> str:
        return measure_key(self.head)

    @cached_property
    def body_with_base(self) -> "RevisionBody":
        """In one query, whether it is stored whole or as changes."""
        return RevisionBody.objects.select_related("base").get(pk=self.pk)

    def is_current_for(self, system: System) -> bool:
        """By what can change the answer, so a restored revision's results are current again."""
        return self.pk == system.revision_id or self.answer_digest == system.current.answer_digest


class RevisionBody(models.Model):
    """A revision's document, in a table of its own so that lists never load megabytes."""

    revision = models.OneToOneField(Revision, models.CASCADE, primary_key=True, related_name="body")
    # A whole body of the same system, so the two are always deleted together.
    base = models.ForeignKey("self", models.DO_NOTHING, null=True, related_name="+")
    packed = models.BinaryField(help_text="The whole text; or with a base, the changes to that.")

    def __str__(self) -> str:
        return f"Document of revision {self.pk}"

    @property
    def text(self) -> str:
        own = packing.unpack(self.packed)
        return packing.apply_changes(self.base.text, own) if self.base else own

    @text.setter
    def text(self, text: str) -> None:
        self.base, self.packed = None, packing.pack(text)

    @classmethod
    def store(cls, revision: Revision, text: str, previous: Revision | None) -> "RevisionBody":
        """Changes never build on changes, so that reading any revision takes two rows at most."""
        if previous is not None:
            base = previous.body_with_base.base or previous.body_with_base
            changes = packing.pack(packing.changes_from(base.text, text))
            if len(changes) < LARGEST_SHARE_OF_CHANGES * len(base.packed):
                return cls.objects.create(revision=revision, base=base, packed=changes)
        return cls.objects.create(revision=revision, packed=packing.pack(text))
