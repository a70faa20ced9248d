from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from projects.access import SIGNED_IN, Rule, SignedInRequest, guard
from projects.models import Project, Role, System
from projects.services.common.text import NAME_LENGTH
from projects.services.teams import approvals, inbox, projects, triage
from projects.services.teams.triage_export import table_file

from .shortcuts import page_of, posted, refusals_on, search_term

OWNERS = Rule(Project, read=Role.OWNER, write=Role.OWNER)
OWNERS_EVEN_IF_ARCHIVED = Rule(Project, read=Role.OWNER, write=Role.OWNER, while_archived=True)


class ProjectForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH)
    description = forms.CharField(
        required=False, widget=forms.Textarea({"rows": 3}), help_text="Optional."
    )


class RulesForm(forms.Form):
    approvals_needed = forms.IntegerField(help_text="From different owners.")
    independent_approval = forms.BooleanField(
        required=False, label="Whoever proposes a design may not approve it"
    )


class DeleteForm(forms.Form):
    name = forms.CharField(label="Type the project's name to confirm")


@guard(SIGNED_IN)
def project_list(request: SignedInRequest) -> HttpResponse:
    archived = "archived" in request.GET
    page = page_of(request, inbox.projects_of(request.user, archived=archived), 30)
    return render(request, "projects/list.html", {"page": page, "archived": archived})


@guard(SIGNED_IN)
def new(request: SignedInRequest) -> HttpResponse:
    form = ProjectForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(projects.create_project(request.user, **form.cleaned_data))
    return render(request, "projects/new.html", {"form": form})


@guard(Rule(Project))
def detail(request: SignedInRequest, project: Project) -> HttpResponse:
    everything, asked = triage.standings_of(project), _asked(request)
    page, counts = (
        page_of(request, triage.selected(everything, **asked)),
        triage.counts_of(everything),
    )
    assignees = {row.system.assignee for row in everything} - {None}
    context = {
        "project": project,
        "tab": "systems",
        "page": page,
        "standings": page.object_list,
        "awaits_first_answers": any(
            row.run is None and row.system.is_being_solved for row in page.object_list
        ),
        "total": len(everything),
        "asked": asked,
        "statuses": [(value, label, counts[value]) for value, label in System.Status.choices],
        "troubles": [(name, trouble, counts[name]) for name, trouble in triage.TROUBLES.items()],
        "assignees": sorted(assignees, key=str),
        "orders": [(name, label) for name, (label, _) in triage.ORDERS.items()],
    }
    return render(request, "projects/detail.html", context)


@guard(Rule(Project))
@require_safe
def export(request: SignedInRequest, project: Project, extension: str) -> HttpResponse:
    rows = triage.selected(triage.standings_of(project), **_asked(request))
    return table_file(project, rows, extension)


def _asked(request: SignedInRequest) -> dict[str, str]:
    """A status or a trouble that is not known filters nothing."""
    asked = {key: request.GET.get(key, "") for key in ("status", "trouble", "assignee", "ordering")}
    for key, known in (("status", System.Status.values), ("trouble", triage.TROUBLES)):
        asked[key] = asked[key] if asked[key] in known else ""
    return asked | {"search": search_term(request)}


@guard(Rule(Project))
def activity(request: SignedInRequest, project: Project) -> HttpResponse:
    page = page_of(request, project.activities.select_related("actor"))
    context = {"project": project, "tab": "activity", "page": page}
    return render(request, "projects/activity.html", context)


@guard(OWNERS)
def settings(request: SignedInRequest, project: Project) -> HttpResponse:
    of_rules = "approvals_needed" in request.POST
    form = ProjectForm(None if of_rules else posted(request), initial=vars(project))
    rules = RulesForm(request.POST if of_rules else None, initial=vars(project))
    if rules.is_valid():
        with refusals_on(rules):
            approvals.set_rules(project, request.user, **rules.cleaned_data)
            messages.success(request, "The approval rules are saved.")
            return redirect("project_settings", project.pk)
    if form.is_valid():
        with refusals_on(form):
            projects.update_project(project, request.user, **form.cleaned_data)
            messages.success(request, "The project is saved.")
            return redirect("project_settings", project.pk)
    context = {"project": project, "tab": "settings", "form": form, "rules": rules}
    return render(request, "projects/settings.html", context)


@guard(OWNERS_EVEN_IF_ARCHIVED)
@require_POST
def archive(request: SignedInRequest, project: Project) -> HttpResponse:
    projects.set_archived(project, request.user, "restore" not in request.POST)
    return redirect(project)


@guard(OWNERS_EVEN_IF_ARCHIVED)
def delete(request: SignedInRequest, project: Project) -> HttpResponse:
    form = DeleteForm(posted(request))
    if form.is_valid():
        if form.cleaned_data["name"].split() == project.name.split():
            projects.delete_project(project, request.user)
            messages.success(request, f"“{project.name}” is deleted.")
            return redirect("projects")
        form.add_error("name", "That is not the project's name.")
    context = {
        "question": f"Delete “{project.name}”?",
        "consequence": "Its systems, with every revision, run and approval, are deleted for "
        "everyone. This cannot be undone. Archiving keeps them.",
        "action": "Delete project",
        "form": form,
        "back": reverse("project_settings", args=[project.pk]),
    }
    return render(request, "parts/confirm.html", context)
