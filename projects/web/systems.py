"""Showing, creating, copying and deleting a system."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

import solvers
from projects.access import Rule, SignedInRequest, guard, visible
from projects.models import Project, Role, System, User
from projects.services.common.text import NAME_LENGTH
from projects.services.systems import saving
from projects.services.systems.fault_labels import plain_message
from solvers.documents.goals import measure_key
from solvers.examples import load_examples
from solvers.vocabulary import MEASURES

from .editor.page import inputs_context
from .shortcuts import posted, refusals_as_messages


class NewSystemForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH, required=False)
    example = forms.ChoiceField(required=False)
    measure = forms.ChoiceField(choices=[(key, key) for key in MEASURES], required=False)
    measures = MEASURES

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.examples = load_examples()
        self.fields["example"].choices = [(key, key) for key in self.examples]  # type: ignore[attr-defined]

    def listed_examples(self) -> list[tuple[str, dict[str, Any], str]]:
        return [(key, example, measure_key(example)) for key, example in self.examples.items()]

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["name"] or self.cleaned_data["example"]):
            self.add_error("name", "Give the system a name.")


class CopyForm(forms.Form):
    name = forms.CharField(label="Name of the copy", max_length=NAME_LENGTH)
    project = forms.ModelChoiceField(Project.objects.none(), label="Into project", empty_label=None)

    def __init__(self, user: User, system: System, data: Any) -> None:
        initial = {"name": saving.name_for_copy(system), "project": system.project_id}
        super().__init__(data, initial=initial)
        self.projects = visible(user, Project, Role.EDITOR).filter(archived_at=None)
        self.fields["project"].queryset = self.projects  # type: ignore[attr-defined]


@guard(Rule(System))
def detail(request: SignedInRequest, system: System) -> HttpResponse:
    return render(request, "systems/detail.html", inputs_context(request, system))


@guard(Rule(Project, read=Role.EDITOR))
def new(request: SignedInRequest, project: Project) -> HttpResponse:
    form = NewSystemForm(posted(request))
    if form.is_valid():
        name, example = form.cleaned_data["name"], form.examples.get(form.cleaned_data["example"])
        document = example or _empty_system(form.cleaned_data["measure"])
        document = document | ({"name": name} if name else {})
        note = f"Created from the example “{example['name']}”" if example else ""
        try:
            return redirect(
                saving.create_system(project, request.user, document, unfinished=True, note=note)
            )
        except solvers.ProblemError as error:
            form.add_error("name", f"The name {plain_message(error.faults[0])}.")
    context = {
        "project": project,
        "form": form,
        "systems": project.systems.order_by("-updated_at")[:8],
    }
    return render(request, "systems/new.html", context)


def _empty_system(measure: str) -> dict[str, Any]:
    stated = {} if measure in ("", "reliability") else {"measure": measure}
    return {"format": 1, **stated, "subsystems": []}


# Copying only reads this system. The form offers the projects that the reader may write to.
@guard(Rule(System, write=Role.VIEWER, while_archived=True))
def copy(request: SignedInRequest, system: System) -> HttpResponse:
    form = CopyForm(request.user, system, posted(request))
    if form.is_valid():
        try:
            return redirect(saving.copy_system(system, actor=request.user, **form.cleaned_data))
        except solvers.ProblemError as error:
            form.add_error("name", f"The name {plain_message(error.faults[0])}.")
    return render(request, "systems/copy.html", {"system": system, "form": form})


@guard(Rule(System, read=Role.EDITOR))
def delete(request: SignedInRequest, system: System) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            saving.delete_system(system, request.user)
            messages.success(request, f"“{system.name}” is deleted.")
            return redirect("project", system.project_id)
    context = {
        "question": f"Delete “{system.name}”?",
        "consequence": "Its revisions, runs, approvals and comments go with it. "
        "This cannot be undone.",
        "action": "Delete system",
        "back": system.get_absolute_url(),
    }
    return render(request, "parts/confirm.html", context)
