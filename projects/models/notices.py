"""What people and programs are told. Each row is also the queue for sending it."""

import uuid
from typing import ClassVar

from django.db import models
from django.urls import reverse
from django.utils import timezone

from .fields import DocumentField
from .projects import Project
from .systems import System
from .users import User


class Notification(models.Model):
    class Kind(models.TextChoices):
        PROPOSAL = "proposal", "Proposals"
        ANSWER = "answer", "Answers to proposals"
        MENTION = "mention", "Mentions"
        ASSIGNMENT = "assignment", "Assignments"
        DUE = "due", "Due dates"
        RUN = "run", "The end of a long run"

    project_path: ClassVar[str] = "system__project"

    user = models.ForeignKey(User, models.CASCADE, related_name="notifications")
    kind = models.CharField(max_length=20, choices=Kind)
    system = models.ForeignKey(System, models.CASCADE, related_name="+")
    run = models.ForeignKey(
        "projects.Run", models.SET_NULL, null=True, blank=True, related_name="+"
    )
    comment = models.ForeignKey(
        "projects.Comment", models.CASCADE, null=True, blank=True, related_name="notifications"
    )
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    text = models.TextField()
    quote = models.TextField(blank=True, help_text="The start of what the actor wrote.")
    key = models.CharField(max_length=100, blank=True, help_text="Of what is told only once.")
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True, blank=True)
    mail_due_at = models.DateTimeField(null=True, blank=True, db_index=True)
    mail_attempts = models.PositiveSmallIntegerField(default=0)

    class Meta:
        ordering = ("-id",)
        indexes = (models.Index(fields=["user", "read_at"]),)
        constraints = (
            models.UniqueConstraint(
                fields=["user", "key"], condition=~models.Q(key=""), name="told_once"
            ),
        )

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        if self.kind == self.Kind.RUN:
            if self.run_id:
                return reverse("run", args=[self.run_id])
            return reverse("system_runs", args=[self.system_id])
        page = reverse("system_review", args=[self.system_id])
        return f"{page}#comment-{self.comment_id}" if self.comment_id else page


class UnwantedMail(models.Model):
    """A kind of notification that a person reads in the inbox only."""

    user = models.ForeignKey(User, models.CASCADE, related_name="unwanted_mail")
    kind = models.CharField(max_length=20, choices=Notification.Kind)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["user", "kind"], name="unwanted_once"),)

    def __str__(self) -> str:
        return self.kind


class Webhook(models.Model):
    class Event(models.TextChoices):
        RUN_FINISHED = "run.finished", "A run finished or failed"
        PROPOSED = "review.proposed", "A design was proposed"
        APPROVED = "review.approved", "A design was approved"
        CHANGES_REQUESTED = "review.changes_requested", "Changes were asked for"

    project_path: ClassVar[str] = "project"

    project = models.ForeignKey(Project, models.CASCADE, related_name="webhooks")
    url = models.TextField()
    secret = models.CharField(max_length=100)
    events = DocumentField(default=list)
    active = models.BooleanField(default=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    busy_until = models.DateTimeField(
        null=True, blank=True, help_text="One sender at a time holds a webhook."
    )

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"Webhook {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])


class Delivery(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting", "Waiting"
        DELIVERED = "delivered", "Delivered"
        FAILED = "failed", "Given up"

    project_path: ClassVar[str] = "webhook__project"

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    uuid = models.UUIDField(default=uuid.uuid4)
    event = models.CharField(max_length=40)
    payload = DocumentField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = DocumentField(default=list, help_text="Each one's time, status and error.")
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(null=True, blank=True, default=timezone.now, db_index=True)

    class Meta:
        ordering = ("-id",)
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"Delivery of {self.event}"
