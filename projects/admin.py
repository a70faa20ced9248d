"""The operator's view. Systems and runs change only through services, so here they are read."""

from typing import Any

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.contrib import admin, messages
from django.contrib.auth.admin import UserAdmin as BaseUserAdmin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from projects import models
from projects.services.common.errors import Refused
from projects.services.runs import actions as run_actions
from projects.services.teams import members

admin.site.site_header = admin.site.site_title = "Ninefold administration"
admin.site.index_title = "Accounts, projects and runs"


class ReadOnly(admin.ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class Revocable(ReadOnly):
    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return admin.ModelAdmin.has_delete_permission(self, request, obj)


@admin.register(models.User)
class UserAdmin(BaseUserAdmin):
    list_display = ("username", "email", "__str__", "is_active", "is_staff", "last_login")
    actions = ("make_reset_links",)

    @admin.action(description="Make a password reset link", permissions=["change"])
    def make_reset_links(self, request: HttpRequest, users: QuerySet[models.User]) -> None:
        for user in users:
            key = {
                "uidb36": user_pk_to_url_str(user),
                "key": default_token_generator.make_token(user),
            }
            path = reverse("account_reset_password_from_key", kwargs=key)
            self.message_user(request, f"Send this to {user}: {request.build_absolute_uri(path)}")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Revisions and approvals name their authors for good. Untick "Active" instead."""
        return False


@admin.register(models.Project)
class ProjectAdmin(ReadOnly):
    list_display = ("name", "created_by", "created_at", "archived_at")
    list_filter = (("archived_at", admin.EmptyFieldListFilter),)
    search_fields = ("name",)


@admin.register(models.Membership)
class MembershipAdmin(admin.ModelAdmin):
    """How a project whose only owner has gone gets a new one."""

    list_display = ("project", "user", "role")
    list_filter = ("role",)
    search_fields = ("project__name", "user__username")
    autocomplete_fields = ("project", "user")
    fields = ("project", "user", "role")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("project", "user") if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: Any, obj: models.Membership, form: Any, change: bool) -> None:
        if not change:
            obj.pk = members.add_member(obj.project, request.user, obj.user, obj.role).pk
            return
        try:
            members.set_role(obj, request.user, obj.role)
        except Refused as refusal:
            messages.error(request, refusal.message)
            messages.set_level(request, messages.ERROR)  # Or the admin would also report success.


@admin.register(models.Invitation)
class InvitationAdmin(Revocable):
    list_display = ("__str__", "role", "email", "created_by", "expires_at", "accepted_at")
    list_select_related = ("project", "created_by")
    exclude = ("token_hash",)


@admin.register(models.ApiToken)
class ApiTokenAdmin(Revocable):
    list_display = ("name", "user", "read_only", "expires_at", "last_used_at")
    search_fields = ("name", "user__username")
    exclude = ("secret_hash",)


@admin.register(models.System)
class SystemAdmin(ReadOnly):
    list_display = ("name", "project", "status", "assignee", "due_date", "updated_at")
    list_select_related = ("project", "assignee")
    list_filter = ("status",)
    search_fields = ("name", "project__name")


@admin.register(models.Run)
class RunAdmin(ReadOnly):
    list_display = ("__str__", "system", "kind", "state", "created_by", "created_at", "seconds")
    list_select_related = ("system", "created_by")
    list_filter = ("state", "kind", "error_code")
    search_fields = ("name", "system__name", "created_by__username")
    actions = ("cancel",)

    def has_cancel_permission(self, request: HttpRequest) -> bool:
        return admin.ModelAdmin.has_change_permission(self, request)

    @admin.action(description="Cancel selected runs", permissions=["cancel"])
    def cancel(self, request: Any, selected: QuerySet[models.Run]) -> None:
        active = list(selected.filter(state__in=models.Run.ACTIVE_STATES))
        for run in active:
            run_actions.cancel_run(run, request.user)
        self.message_user(request, f"Runs cancelled: {len(active)}.")


@admin.register(models.Activity)
class ActivityAdmin(ReadOnly):
    list_display = ("__str__", "project", "created_at")
    search_fields = ("text", "system_name", "project__name", "actor__username")
    list_select_related = ("project", "actor")


@admin.register(models.Worker)
class WorkerAdmin(ReadOnly):
    list_display = ("name", "seen_at")
