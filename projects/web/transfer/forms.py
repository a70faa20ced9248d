"""The file, and then the answers and values that go with it."""

from typing import Any

from django import forms

from projects.services.common.text import NAME_LENGTH, storable
from projects.web.fields import NumberField
from solvers import ProblemError
from solvers.base import size_limits
from solvers.formats.importing import Reading
from solvers.formats.json_text import refuse_oversized
from solvers.formats.questions import SIMPLE_ANSWERS, Answers
from solvers.formats.settings import Settings, resources_in

from .choices import answer_choices, column_choices

LIMIT = "limit_"
COLUMN = "column_"
# A question about a column has its own input, beside the list of all that a column can hold.
REPLY = "reply_"
MOST_LIMITS = 2 * size_limits.MAX_RESOURCES


class UploadForm(forms.Form):
    file = forms.FileField(
        required=False,
        label="Choose a file",
        help_text="XLSX, CSV, TSV or a problem in JSON, up to 20 MB.",
        widget=forms.FileInput(
            {
                "accept": ".xlsx,.xlsm,.csv,.tsv,.txt,.json",
                "data-most-bytes": size_limits.MAX_FILE_BYTES,
            }
        ),
    )
    text = forms.CharField(
        required=False,
        strip=False,
        label="Or paste the cells",
        help_text="Copy them from your spreadsheet with their headings.",
        widget=forms.Textarea({"rows": 7, "spellcheck": "false", "wrap": "off"}),
    )

    def clean(self) -> dict[str, Any]:
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "")
        if self.errors:
            return {}
        if bool(file) == bool(text.strip()):
            raise forms.ValidationError("Either choose a file, or paste the cells.")
        pasted = storable(text).encode()
        try:
            refuse_oversized(file.size if file else len(pasted))
        except ProblemError as error:
            raise forms.ValidationError({"file" if file else "text": str(error)}) from None
        return {"content": file.read() if file else pasted, "filename": file.name if file else ""}


class ReadingForm(forms.Form):
    """What was posted decides how the file is read; `show` adds what that reading calls for."""

    name = forms.CharField(required=False, max_length=NAME_LENGTH, label="System name")
    mission_hours = NumberField("Mission time (hours)", "A year is 8760 hours.")

    def __init__(self, posted: Any) -> None:
        self.values: dict[str, str] = {key: storable(text) for key, text in posted.items()}
        if self.values.get("sheet", "") != self.values.get("mapped_sheet", ""):
            stale = (COLUMN, REPLY, "prefer")
            self.values = {k: v for k, v in self.values.items() if not k.startswith(stale)}
        for key, value in list(self.values.items()):
            if key.startswith(REPLY) and value:
                self.values[COLUMN + key.removeprefix(REPLY)] = self.values.pop(key)
        super().__init__()
        self.data, self.is_bound = self.values, True
        self.limits: dict[str, str] = {}
        self.questions: list[forms.BoundField] = []
        self.answered: list[forms.BoundField] = []
        self.columns: list[forms.BoundField] = []
        for key in self.values:
            if key.startswith(LIMIT) and (resource := _from_hex(key.removeprefix(LIMIT))):
                self._add_limit(resource)
        self.full_clean()

    def answers(self) -> Answers:
        simple = {key: self.values.get(key, "") for key in SIMPLE_ANSWERS}
        mapped = {k: v for k, v in self.values.items() if k.startswith(COLUMN) and v}
        return Answers(**simple, columns={k.removeprefix(COLUMN): v for k, v in mapped.items()})

    def settings(self) -> Settings:
        given = self.cleaned_data
        limits = {resource: given[key] for resource, key in self.limits.items() if key in given}
        return Settings(given.get("name"), given.get("mission_hours"), limits)

    def settings_fields(self) -> list[forms.BoundField]:
        keys = ("name", "mission_hours", *self.limits.values())
        return [self[key] for key in keys if key in self.values]

    def show(self, reading: Reading) -> None:
        for question in reading.findings.questions:
            key = REPLY + question.column if question.column else question.key
            self.values.pop(key, None)
            options = list(question.options.items())
            self.questions.append(self._add_choice(key, question.text, options, forms.RadioSelect))
        for key, label, options in answer_choices(reading, self.answers()):
            if key not in self.fields:
                self.answered.append(self._add_choice(key, label, options))
        if reading.parts_list is None:
            return
        for column in reading.parts_list.columns:
            key = COLUMN + column.letter
            label = f"{column.letter}: {column.heading[:60] or 'no heading'}"
            choices = column_choices(column, self.values.get(key, ""))
            self.columns.append(self._add_choice(key, label, choices))
        if reading.document:
            self._show_settings(reading.document)

    def field_for(self, path: tuple[str | int, ...]) -> str | None:
        """The field in which a fault of the document can be mended."""
        key = (
            self.limits.get(str(path[-1])) if path[:1] == ("limits",) else ".".join(map(str, path))
        )
        return key if key and key in self.fields and key in self.values else None

    def _show_settings(self, document: dict[str, Any]) -> None:
        limits = document.get("limits", {})
        for key in ("name", "mission_hours"):
            self.values[key] = self.values.get(key) or str(document.get(key, ""))
        for resource in [*resources_in(document), *limits]:
            if limit_key := self._add_limit(resource):
                self.values.setdefault(limit_key, str(limits.get(resource, "")))

    def _add_limit(self, resource: str) -> str | None:
        if resource not in self.limits and len(self.limits) < MOST_LIMITS:
            self.limits[resource] = key = LIMIT + resource.encode().hex()
            self.fields[key] = NumberField(f"Limit on {resource[:60]}", "Blank for no limit.")
        return self.limits.get(resource)

    def _add_choice(
        self, key: str, label: str, choices: Any, widget: Any = None
    ) -> forms.BoundField:
        self.fields[key] = forms.ChoiceField(
            label=label, choices=choices, required=False, widget=widget
        )
        return self[key]


def _from_hex(digits: str) -> str:
    try:
        return bytes.fromhex(digits).decode()
    except ValueError:
        return ""
