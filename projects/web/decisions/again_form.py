"""The form under a design: which subsystems to lock, and which limits to try."""

from typing import Any

from django import forms
from django.http import HttpRequest

from projects.services.common.amounts import name_of, worth_showing
from projects.services.decisions.designs import Design
from projects.web.editor.inputs import key_of
from projects.web.numbers import Reader, for_editing
from projects.web.shortcuts import is_htmx, posted
from solvers.base.decimals import plain_number

TICKED, OTHERS = "ticked", "others"


class AgainForm(forms.Form):
    which = forms.ChoiceField(
        label="Lock",
        choices=[(TICKED, "The ticked subsystems"), (OTHERS, "All but the ticked")],
        required=False,
    )

    def __init__(self, request: HttpRequest, design: Design) -> None:
        self.names = list(dict.fromkeys(row["subsystem"] for row in design.result["design"]))
        locked = {row["subsystem"] for row in design.run.locks}
        # A form holds only so many ticks, so a long list of locks is shown by what it leaves free.
        inverse = len(locked) > max(len(self.names) // 2, 25)
        self.ticked = set(self.names) - locked if inverse else locked
        if request.method == "POST" or is_htmx(request):
            self.ticked = set((request.POST or request.GET).getlist("keep"))
        super().__init__(posted(request), initial={"which": OTHERS if inverse else TICKED})
        self._problem = problem = design.problem
        names = worth_showing([design.result["totals"]], problem.limits)
        self._resources = {f"limit_{key_of(name)}": name for name in names}
        for key, name in self._resources.items():
            limit = problem.limits.get(name)
            self.fields[key] = forms.CharField(
                label=f"Limit on {name_of(name)}",
                required=False,
                initial="" if limit is None else for_editing(limit, grouped=True),
                widget=forms.TextInput({"placeholder": "none", "autocomplete": "off"}),
            )

    def clean(self) -> dict[str, Any]:
        reader, limits = Reader(self._problem.resource_units), {}
        for key, name in self._resources.items():
            try:
                if text := self.cleaned_data.get(key):
                    limits[name] = plain_number(reader.amount(text, name))
                elif key in self.data and name in self._problem.limits:
                    raise ValueError("A run can change a limit, but not remove it.")
            except ValueError as error:
                self.add_error(key, str(error))
        inverse = self.cleaned_data.get("which") == OTHERS
        return {"keep": set(self.names) - self.ticked if inverse else self.ticked, "limits": limits}
