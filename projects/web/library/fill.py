"""Filling the library from a system, a spreadsheet or another project."""

import base64
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

import solvers
from projects.access import Rule, SignedInRequest, guard, visible
from projects.models import Project, Role, System
from projects.services.common.errors import Refused
from projects.services.common.text import NAME_LENGTH, storable
from projects.services.library import filling
from projects.services.systems.fault_labels import plain_text
from projects.web.shortcuts import refusals_on
from solvers.vocabulary import join_words

FAULTS_SHOWN = 20


class FillForm(forms.Form):
    replace = forms.BooleanField(required=False, label="Replace entries that have other figures")


class FromSystem(FillForm):
    system = forms.ModelChoiceField(System.objects.none())
    link = forms.BooleanField(
        required=False,
        initial=True,
        label="Link its parts to their entries",
        help_text="This saves a revision, but changes no figure and no approval.",
    )
    field_order = ("system", "link", "replace")


class FromProject(FillForm):
    project = forms.ModelChoiceField(Project.objects.none())
    field_order = ("project", "replace")


class FromFile(FillForm):
    file = forms.FileField(
        required=False,
        help_text="A parts list, a row for each part. It may have Supplier and Source columns.",
    )
    field_order = ("file", "replace")


@guard(Rule(Project, read=Role.EDITOR))
def fill(request: SignedInRequest, project: Project) -> HttpResponse:
    way = request.POST.get("way", "")
    kinds: dict[str, Any] = {"system": FromSystem, "project": FromProject, "file": FromFile}
    offered: dict[str, Any] = {
        name: kind(*(request.POST, request.FILES) if name == way else (), auto_id=f"{name}_%s")
        for name, kind in kinds.items()
    }
    offered["system"].fields["system"].queryset = project.systems.all()
    others = visible(request.user, Project).exclude(pk=project.pk)
    offered["project"].fields["project"].queryset = others
    context: dict[str, Any] = {"project": project, "tab": "library", "forms": offered}
    if (form := offered.get(way)) and form.is_valid():
        with refusals_on(form):
            if filled := _filled(request, project, form.cleaned_data, context):
                _tell(request, filled)
                return redirect("project_library", project.pk)
    return render(request, "library/fill.html", context, status=422 if form else 200)


def _filled(
    request: SignedInRequest, project: Project, asked: dict[str, Any], context: dict[str, Any]
) -> filling.Filled | None:
    """None when a file has faults or leaves questions, which `context` then holds."""
    into, replace = (project, request.user), asked["replace"]
    if "system" in asked:
        return filling.from_system(*into, asked["system"], replace=replace, link=asked["link"])
    if "project" in asked:
        return filling.from_project(*into, asked["project"], replace=replace)
    content, name, replies = _file_in(request, asked["file"])
    reading = filling.read_file(content, name, replies)
    try:
        return filling.from_reading(*into, reading, name, replace=replace)
    except solvers.ProblemError:
        context |= {
            "faults": [plain_text(str(fault)) for fault in reading.findings.faults[:FAULTS_SHOWN]],
            "questions": reading.findings.questions,
            "held": {
                "name": name,
                "content": base64.b64encode(content).decode(),
                "replies": replies,
            },
        }
        return None


def _file_in(request: SignedInRequest, upload: Any) -> tuple[bytes, str, list[str]]:
    """While its questions are answered, the file travels in the form."""
    if upload:
        return upload.read(filling.LARGEST_FILE + 1), storable(upload.name)[:NAME_LENGTH], []
    try:
        content = base64.b64decode(request.POST["content"], validate=True)
    except (KeyError, ValueError):
        raise Refused("Choose a file.", "file") from None
    name = storable(request.POST.get("filename", ""))[:NAME_LENGTH]
    return content, name, list(filter(None, request.POST.getlist("reply")))


def _tell(request: SignedInRequest, filled: filling.Filled) -> None:
    counts = {"Added": len(filled.added), "Replaced": len(filled.replaced), "Linked": filled.linked}
    done = [f"{verb} {count:,} part{'s' * (count > 1)}." for verb, count in counts.items() if count]
    messages.success(request, " ".join(done) or "There was nothing new to add.")
    if filled.kept:
        messages.warning(
            request, f"The library keeps its own figures for {join_words(filled.kept, 10)}."
        )
    for note in filled.notes:
        messages.warning(request, note)
