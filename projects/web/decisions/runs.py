"""What a person does to a run: follow, cancel, star, rename, repeat, mend and delete it."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from projects.access import Rule, SignedInRequest, guard
from projects.models import Run
from projects.services.common.text import NAME_LENGTH
from projects.services.decisions.analyses import run_longer
from projects.services.decisions.remedies import adopt_overrides, apply_remedy
from projects.services.runs import actions
from projects.web.shortcuts import is_htmx, posted, refusals_on, whole_number

from .frame import faults_as_messages, frame, go_back, place_of


class NameForm(forms.Form):
    name = forms.CharField(
        max_length=NAME_LENGTH, required=False, help_text="Shown in lists, comparisons and reports."
    )


@guard(Rule(Run))
def live(request: SignedInRequest, run: Run) -> HttpResponse:
    if run.is_final:
        return HttpResponseClientRefresh()
    return render(request, "decisions/parts/live.html", {"run": run})


@guard(Rule(Run, while_archived=True))
@require_POST
def cancel(request: SignedInRequest, run: Run) -> HttpResponse:
    with faults_as_messages(request):
        actions.cancel_run(run, request.user)
    return go_back(request, place_of(run))


@guard(Rule(Run))
@require_POST
def star(request: SignedInRequest, run: Run) -> HttpResponse:
    actions.update_run(run, starred=request.POST.get("starred") == "yes")
    if is_htmx(request):
        return render(request, "decisions/parts/star.html", {"run": run, "can_edit": True})
    return go_back(request, place_of(run))


@guard(Rule(Run))
def rename(request: SignedInRequest, run: Run) -> HttpResponse:
    form = NameForm(posted(request), initial={"name": run.name})
    if form.is_valid():
        with refusals_on(form):
            actions.update_run(run, name=form.cleaned_data["name"])
            return go_back(request, place_of(run))
    context = frame(run) | {"form": form, "next": (posted(request) or request.GET).get("next", "")}
    return render(request, "decisions/rename.html", context, status=422 if form.errors else 200)


@guard(Rule(Run))
@require_POST
def again(request: SignedInRequest, run: Run) -> HttpResponse:
    how = request.POST.get("how")
    with faults_as_messages(request):
        if how == "longer":
            return redirect(place_of(run_longer(run, request.user)))
        if how == "save":
            return redirect(place_of(adopt_overrides(run, request.user)))
        return redirect(place_of(actions.run_again(run, request.user, latest=how != "same")))
    return go_back(request, place_of(run))


@guard(Rule(Run))
@require_POST
def remedy(request: SignedInRequest, run: Run) -> HttpResponse:
    with faults_as_messages(request):
        number = whole_number(request.POST.get("number")) or 0
        return redirect("run", apply_remedy(run, request.user, number).pk)
    return redirect("run", run.pk)


@guard(Rule(Run))
@require_POST
def delete(request: SignedInRequest, run: Run) -> HttpResponse:
    with faults_as_messages(request):
        actions.delete_run(run, request.user)
        messages.success(request, f"“{run}” is deleted.")
        return redirect("system_runs", run.system_id)
    return redirect(place_of(run))
