from typing import ClassVar

from django.db import models
from django.utils import timezone

from .projects import Project
from .systems import Revision, System
from .users import User


class Review(models.Model):
    """One run proposed as a system's design, and the owner's answer."""

    class State(models.TextChoices):
        OPEN = "open", "Waiting for approval"
        APPROVED = "approved", "Approved"
        CHANGES_REQUESTED = "changes_requested", "Changes requested"
        WITHDRAWN = "withdrawn", "Withdrawn"

    project_path: ClassVar[str] = "system__project"

    system = models.ForeignKey(System, models.CASCADE, related_name="reviews")
    run = models.ForeignKey("projects.Run", models.RESTRICT, related_name="reviews")
    revision = models.ForeignKey(Revision, models.RESTRICT, related_name="+")
    state = models.CharField(max_length=20, choices=State, default=State.OPEN)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(default=timezone.now)
    note = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    comment = models.TextField(blank=True)

    class Meta:
        ordering = ("-id",)
        constraints = (
            models.UniqueConstraint(
                fields=["system"], condition=models.Q(state="open"), name="one_open_review"
            ),
        )

    def __str__(self) -> str:
        return f"Review of {self.system}"


class Approval(models.Model):
    """One owner's yes to a proposal. The project says how many it needs."""

    project_path: ClassVar[str] = "review__system__project"

    review = models.ForeignKey(Review, models.CASCADE, related_name="approvals")
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    comment = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("id",)
        constraints = (
            models.UniqueConstraint(fields=["review", "user"], name="one_approval_per_person"),
        )

    def __str__(self) -> str:
        return f"Approval by {self.user}"


class Comment(models.Model):
    """On a system, or on one of its runs."""

    project_path: ClassVar[str] = "system__project"

    system = models.ForeignKey(System, models.CASCADE, related_name="comments")
    run = models.ForeignKey(
        "projects.Run", models.CASCADE, null=True, blank=True, related_name="comments"
    )
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    body = models.TextField()
    subsystem = models.TextField(blank=True, default="", help_text="The name of one, or empty.")
    created_at = models.DateTimeField(default=timezone.now)
    edited_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"Comment by {self.author}"


class Activity(models.Model):
    """A line of a project's feed: the actor, the text, then the system's name if there is one."""

    project_path: ClassVar[str] = "project"

    project = models.ForeignKey(Project, models.CASCADE, related_name="activities")
    actor = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = models.TextField()
    system = models.ForeignKey(System, models.SET_NULL, null=True, blank=True, related_name="+")
    system_name = models.TextField(blank=True, help_text="Kept for when the system is deleted.")
    run = models.ForeignKey(
        "projects.Run", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("-id",)
        verbose_name_plural = "activity"
        indexes = (models.Index(fields=["project", "-id"]),)

    def __str__(self) -> str:
        return f"{self.actor} {self.text} {self.system_name}".strip()
