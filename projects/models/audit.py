from django.db import models
from django.utils import timezone


class AuditEvent(models.Model):
    """A line of the audit log. It points at nothing, so that it outlives all that it names."""

    class Action(models.TextChoices):
        SIGNED_IN = "signed_in", "Signed in"
        SIGNED_OUT = "signed_out", "Signed out"
        SIGN_IN_FAILED = "sign_in_failed", "Sign-in failed"
        ACCOUNT_CREATED = "account_created", "Account created"
        ACCOUNT_CHANGED = "account_changed", "Account changed"
        TOKEN_CREATED = "token_created", "Token created"
        TOKEN_REVOKED = "token_revoked", "Token revoked"
        TOKEN_REFUSED = "token_refused", "Token refused"
        INVITED = "invited", "Invitation made"
        INVITATION_WITHDRAWN = "invitation_withdrawn", "Invitation withdrawn"
        ROLE_GRANTED = "role_granted", "Role granted"
        ROLE_CHANGED = "role_changed", "Role changed"
        ROLE_REMOVED = "role_removed", "Role removed"
        PROPOSED = "proposed", "Design proposed"
        APPROVED = "approved", "Design approved"
        CHANGES_REQUESTED = "changes_requested", "Changes requested"
        PROPOSAL_WITHDRAWN = "proposal_withdrawn", "Proposal withdrawn"
        PROJECT_DELETED = "project_deleted", "Project deleted"
        SYSTEM_DELETED = "system_deleted", "System deleted"
        RUN_DELETED = "run_deleted", "Run deleted"
        COMMENT_DELETED = "comment_deleted", "Comment deleted"
        RULES_CHANGED = "rules_changed", "Approval rules changed"
        WEBHOOK_CHANGED = "webhook_changed", "Webhook changed"
        ADMINISTERED = "administered", "Changed in administration"
        LOG_EXPORTED = "log_exported", "Audit log exported"

    at = models.DateTimeField(default=timezone.now, db_index=True)
    action = models.CharField(max_length=30, choices=Action)
    actor = models.TextField(blank=True, help_text="A username; empty for the server itself.")
    detail = models.TextField(blank=True)
    project_id = models.BigIntegerField(null=True, blank=True)
    project_name = models.TextField(blank=True)
    address = models.TextField(blank=True, help_text="Where the request came from.")
    request_id = models.TextField(blank=True)

    class Meta:
        ordering = ("-id",)
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"{self.get_action_display()}: {self.detail}"
