"""The one gate for pages, fragments, downloads and the API.

Every view declares a `Rule`. Whatever belongs to a project is loaded here, through the reader's
membership: an outsider gets 404, and a member without the role gets 403.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db import Error, connection
from django.db.models import F, Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django_htmx.http import HttpResponseClientRedirect

from projects.models import Role, System, User

M = TypeVar("M", bound=Model)
View = Callable[..., HttpResponseBase]

READ_METHODS = frozenset({"GET", "HEAD", "OPTIONS"})
WHO_MAY = {Role.EDITOR: "an editor or an owner", Role.OWNER: "an owner"}


class SignedInRequest(HttpRequest):
    """The request as a guarded view receives it."""

    user: User


def _via_project(model: type[Model], lookup: str) -> str:
    path = model.project_path  # type: ignore[attr-defined]
    return f"{path}__{lookup}" if path else lookup


def _burst_of(model: type[Model]) -> dict[str, F]:
    path = model.project_path.removesuffix("project")  # type: ignore[attr-defined]
    if model is not System and not path.endswith("system__"):
        return {}
    return {"system_in_burst": F(f"{path}in_burst"), "burst_system": F(f"{path}id")}


def end_burst(system_id: int) -> None:
    """Make the current revision final, before someone sees it and builds on it."""
    System.objects.filter(pk=system_id, in_burst=True).update(in_burst=False)


def visible(user: User, model: type[M], role: Role = Role.VIEWER) -> QuerySet[M]:
    """The rows of `model` in the projects where `user` has at least `role`."""
    projects = user.memberships.filter(role__in=role.and_above()).values("project_id")
    return model._default_manager.filter(**{_via_project(model, "pk__in"): projects})


def load(user: User, model: type[M], pk: Any, role: Role = Role.VIEWER, write: bool = False) -> M:
    """One row, carrying the reader's `access`."""
    rows = model._default_manager.filter(**{_via_project(model, "memberships__user"): user})
    try:
        found: Any = rows.annotate(
            reader_role=F(_via_project(model, "memberships__role")),
            project_archived_at=F(_via_project(model, "archived_at")),
            **_burst_of(model),
        ).get(pk=pk)
    except (model.DoesNotExist, ValueError, TypeError):  # type: ignore[attr-defined]
        raise Http404 from None
    found.access = Access(Role(found.reader_role), found.project_archived_at is not None)
    if found.access.role not in role.and_above():
        raise PermissionDenied(f"Only {WHO_MAY[role]} of the project may do this.")
    if write and found.access.archived:
        raise PermissionDenied("The project is archived. An owner can restore it in its settings.")
    return found


@dataclass(frozen=True)
class Access:
    """What the reader may do in the project, so that pages offer only that."""

    role: Role
    archived: bool

    @property
    def is_owner(self) -> bool:
        return self.role == Role.OWNER

    @property
    def can_edit(self) -> bool:
        return self.role != Role.VIEWER and not self.archived

    @property
    def can_manage(self) -> bool:
        return self.is_owner and not self.archived


@dataclass(frozen=True)
class Rule:
    """Who may use a route. With a `model`, the route's `pk` names one of its rows."""

    model: type[Model] | None = None
    read: Role = Role.VIEWER
    write: Role = Role.EDITOR
    public: bool = False
    while_archived: bool = False
    # True only for the grid's own routes. See `end_burst`.
    within_burst: bool = False
    # For operators' routes: the permission that a member of staff must have.
    permission: str = ""

    def role_for(self, method: str | None) -> Role:
        return self.read if method in READ_METHODS else self.write

    def admit(self, user: User, method: str | None, pk: Any = None) -> Any:
        """The row that the route names, if any; raises Http404 or PermissionDenied."""
        if self.permission and not (user.is_staff and user.has_perm(self.permission)):
            raise PermissionDenied("Only an operator of this portal may do this.")
        if self.model is None:
            return None
        write = method not in READ_METHODS and not self.while_archived
        found: Any = load(user, self.model, pk, self.role_for(method), write)
        if getattr(found, "system_in_burst", None) and not self.within_burst:
            end_burst(found.burst_system)
            return load(user, self.model, pk, self.role_for(method), write)
        return found


PUBLIC = Rule(public=True)
SIGNED_IN = Rule()
AUDITORS = Rule(permission="projects.view_auditevent")


def declare(view: View, rule: Rule) -> View:
    """Record the rule of a library's view, which enforces that rule itself."""
    view.access_rule = rule  # type: ignore[attr-defined]
    return view


def guard(rule: Rule) -> Callable[[View], View]:
    """Enforce `rule` on a page view, which receives the row in place of `pk`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
            if rule.public:
                return view(request, **kwargs)
            if not isinstance(request.user, User):
                return _ask_to_sign_in(request)
            found = rule.admit(request.user, request.method, kwargs.pop("pk", None))
            return view(request, found, **kwargs) if rule.model else view(request, **kwargs)

        return declare(guarded, rule)

    return decorate


def row_has_gone(request: Any) -> bool:
    """Whether the row that the route names no longer exists. A delete can overtake a request."""
    match = request.resolver_match
    rule = match and getattr(getattr(match.func, "cls", match.func), "access_rule", None)
    if not (rule and rule.model) or connection.in_atomic_block:
        return False
    try:
        return not rule.model._default_manager.filter(pk=match.kwargs["pk"]).exists()
    except Error:
        return False


def _ask_to_sign_in(request: HttpRequest) -> HttpResponseBase:
    htmx = getattr(request, "htmx", None)
    if not htmx:
        return redirect_to_login(request.get_full_path())
    # A plain redirect would swap the sign-in page into the middle of the current one.
    return HttpResponseClientRedirect(redirect_to_login(htmx.current_url_abs_path or "/").url)
