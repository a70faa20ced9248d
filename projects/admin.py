"""The operator's view. Systems and runs change only through services, so here they are read."""

from importlib import import_module
from typing import Any

from allauth.account.forms import default_token_generator
from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django.contrib import admin, messages
from django.contrib.auth.admin import UserAdmin as BaseUserAdmin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from projects import models
from projects.services.accounts import tokens
from projects.services.common.audit_log import Action, audit
from projects.services.common.errors import Refused
from projects.services.runs import actions as run_actions
from projects.services.teams import members

admin.site.site_header = admin.site.site_title = "Ninefold administration"
admin.site.index_title = "Accounts, projects and runs"


class Audited(admin.ModelAdmin):
    """What an operator does here goes to the audit log."""

    def log_addition(self, request: Any, obj: Any, message: Any) -> Any:
        self._audit(request, "Added", obj)
        return super().log_addition(request, obj, message)

    def log_change(self, request: Any, obj: Any, message: Any) -> Any:
        entry = super().log_change(request, obj, message)
        self._audit(request, entry.get_change_message().removesuffix(".") + " of", obj)
        return entry

    def log_deletions(self, request: Any, queryset: Any) -> Any:
        for obj in queryset:
            self._audit(request, "Deleted", obj)
        return super().log_deletions(request, queryset)

    def describe(self, obj: Any) -> str:
        owner = getattr(obj, "user", None)
        return f"“{obj}”" + (f" of {owner.username}" if owner else "")

    def _audit(self, request: Any, verb: str, obj: Any) -> None:
        detail = f"{verb} the {obj._meta.verbose_name} {self.describe(obj)}"
        audit(Action.ADMINISTERED, request.user, detail)


for app in ("account", "mfa", "socialaccount"):
    import_module(f"allauth.{app}.admin")
# The provider is named by settings alone, and no token of its is kept.
admin.site.unregister([SocialApp, SocialToken])
for model in (Authenticator, EmailAddress, Group, SocialAccount):
    theirs = type(admin.site.get_model_admin(model))
    admin.site.unregister(model)
    admin.site.register(model, type(theirs.__name__, (Audited, theirs), {}))


class ReadOnly(admin.ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class Revocable(Audited, ReadOnly):
    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return admin.ModelAdmin.has_delete_permission(self, request, obj)


@admin.register(models.User)
class UserAdmin(Audited, BaseUserAdmin):
    list_display = ("username", "email", "__str__", "is_active", "is_staff", "last_login")
    actions = ("make_reset_links",)

    def describe(self, obj: models.User) -> str:
        flags = {"active": obj.is_active, "staff": obj.is_staff, "superuser": obj.is_superuser}
        return f"{obj.username} ({', '.join(f for f in flags if flags[f]) or 'disabled'})"

    def save_model(self, request: HttpRequest, obj: models.User, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        models.Run.objects.filter(created_by=obj).left_behind().cancel()

    @admin.action(description="Make a password reset link", permissions=["change"])
    def make_reset_links(self, request: HttpRequest, users: QuerySet[models.User]) -> None:
        for user in users:
            key = {
                "uidb36": user_pk_to_url_str(user),
                "key": default_token_generator.make_token(user),
            }
            path = reverse("account_reset_password_from_key", kwargs=key)
            self._audit(request, "Made a password reset link for", user)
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

    def delete_model(self, request: Any, obj: models.ApiToken) -> None:
        tokens.revoke_token(obj, request.user)

    def delete_queryset(self, request: Any, queryset: QuerySet[models.ApiToken]) -> None:
        for token in queryset:
            self.delete_model(request, token)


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
