"""The file, and then the answers and values that go with it."""

from typing import Any, NamedTuple

from django import forms

from projects.services.common.text import NAME_LENGTH, storable
from projects.services.systems.imports import settings_in
from projects.web.fields import NumberField
from projects.web.numbers import for_editing, with_point
from solvers import ProblemError
from solvers.base import size_limits
from solvers.documents.goals import GOAL_WORDS, is_mission
from solvers.formats.importing import Reading
from solvers.formats.json_text import refuse_oversized
from solvers.formats.questions import Answers
from solvers.formats.settings import Settings, parse_amount
from solvers.formats.sheets.edits import IGNORE
from solvers.formats.sheets.findings import UnknownWord
from solvers.formats.sheets.reading import PartsList
from solvers.vocabulary import resource_label

from .choices import answer_choices, column_choices
from .corrections import (
    COLUMN,
    REPLY,
    ROW,
    SHOWN,
    TYPED,
    WORD,
    Correction,
    answers_in,
    corrections,
    from_hex,
    hex_key,
    settled,
)
from .goal_fields import (
    MEASURE,
    MINIMIZE,
    PLACES,
    goal_arguments,
    goal_fields,
    minimize_choices,
    shown_places,
)

LIMIT = "limit_"
MOST_LIMITS = 2 * size_limits.MAX_RESOURCES
MOST_WORDS = 20


class UploadForm(forms.Form):
    file = forms.FileField(
        required=False,
        label="Choose a file",
        help_text="XLSX, XLS, ODS, CSV, TSV or a problem in JSON, up to 20 MB.",
        widget=forms.FileInput(
            {
                "accept": ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.json",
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


class LimitField(NumberField):
    def clean(self, value: Any) -> float | None:
        text = forms.CharField.clean(self, value)
        try:
            return parse_amount(with_point(text)) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class WordFields(NamedTuple):
    word: UnknownWord
    choice: forms.BoundField
    other: forms.BoundField


class ReadingForm(forms.Form):
    """What was posted decides how the file is read; `show` adds what that reading calls for.

    A setting counts only where it differs from what the file gave, which its input showed first.
    """

    name = forms.CharField(required=False, max_length=NAME_LENGTH, label="System name")
    mission_hours = NumberField("Mission time (hours)", "A year is 8760 hours.")

    def __init__(self, posted: Any) -> None:
        self.values = settled({storable(key): storable(text) for key, text in posted.items()})
        super().__init__()
        self.data, self.is_bound = self.values, True
        self.fields |= goal_fields()
        self.goal_places: list[str] = []
        self.is_mission = True
        self.limits: dict[str, str] = {}
        self.questions: list[forms.BoundField] = []
        self.question_rows: list[int] = []
        self.words: list[WordFields] = []
        self.answered: list[forms.BoundField] = []
        self.columns: list[forms.BoundField] = []
        for key in self.values:
            if key.startswith(LIMIT) and (resource := from_hex(key.removeprefix(LIMIT))):
                self._add_limit(resource)
        self.typed = {
            key
            for key in ("name", "mission_hours", *self.limits.values(), *PLACES)
            if key in self.values and self.values[key] != self.values.get(SHOWN + key)
        }
        self.full_clean()

    def answers(self) -> Answers:
        return answers_in(self.values)

    def settings(self) -> Settings:
        given = {key: value for key, value in self.cleaned_data.items() if key in self.typed}
        limits = {resource: given[key] for resource, key in self.limits.items() if key in given}
        return Settings(
            given.get("name"), given.get("mission_hours"), limits, **goal_arguments(given)
        )

    def settings_fields(self) -> list[forms.BoundField]:
        goal = (place for place in self.goal_places if place != MEASURE)
        keys = ("name", "mission_hours", *self.limits.values(), *goal)
        return [self[key] for key in keys if key in self.values]

    def shown_settings(self) -> list[tuple[str, str]]:
        keys = (SHOWN + field.name for field in self.settings_fields())
        return [(key, self.values[key]) for key in keys if key in self.values]

    def questions_with_rows(self) -> list[tuple[forms.BoundField, int]]:
        return list(zip(self.questions, self.question_rows, strict=True))

    def corrections(self) -> list[Correction]:
        return list(corrections(self.answers()))

    def show(self, reading: Reading) -> None:
        for question in reading.findings.questions:
            key = REPLY + question.column if question.column else question.key
            key = hex_key(REPLY + ROW, question.subject) if question.subject else key
            self.values.pop(key, None)
            options = list(question.options.items())
            self.questions.append(self._add_choice(key, question.text, options, forms.RadioSelect))
            self.question_rows.append(question.row)
        recurring = [w for w in reading.findings.words.values() if w.options or len(w.rows) > 1]
        self.words = list(map(self._add_word, recurring[:MOST_WORDS]))
        for key, label, options in answer_choices(reading, self.answers()):
            if key not in self.fields:
                self.answered.append(self._add_choice(key, label, options))
        if reading.parts_list is None:
            return
        columns, measure = reading.parts_list.columns, reading.parts_list.measure
        for column in columns:
            key = COLUMN + column.letter
            label = f"{column.letter}: {column.heading[:60] or 'no heading'}"
            choices = column_choices(column, self.values.get(key, ""), columns, measure)
            self.columns.append(self._add_choice(key, label, choices))
        self._show_settings(reading.parts_list)

    def field_for(self, path: tuple[str | int, ...]) -> str | None:
        """The field in which a fault of the document can be mended."""
        key = (
            self.limits.get(str(path[-1])) if path[:1] == ("limits",) else ".".join(map(str, path))
        )
        if key in PLACES and key not in self.goal_places:
            return None
        return key if key and key in self.fields and key in self.values else None

    def _show_settings(self, parts_list: PartsList) -> None:
        units = parts_list.head.get("resource_units", {})
        self.is_mission = is_mission(parts_list.measure)
        self.goal_places = shown_places(parts_list, self.values.get(MEASURE, ""))
        self.fields[MINIMIZE].widget.choices = minimize_choices(parts_list)
        if self.goal_places:
            self.answered.insert(0, self[MEASURE])
        for place, stated in stated_settings(parts_list).items():
            resource = place.removeprefix("limits.")
            key = place if resource == place else self._add_limit(resource)
            if key is None:
                continue
            is_needed = resource == place and place not in PLACES
            if key not in self.typed or (is_needed and not self.values[key]):
                self.values[key] = stated
            self.values[SHOWN + key] = stated
            if resource != place and resource in units:
                self[key].help_text = f"In {units[resource]}. Blank for no limit."
        if parts_list.measure == "availability" and not self.values["mission_hours"]:
            del self.values["mission_hours"]

    def _add_limit(self, resource: str) -> str | None:
        if resource not in self.limits and len(self.limits) < MOST_LIMITS:
            self.limits[resource] = key = hex_key(LIMIT, resource)
            self.fields[key] = LimitField(
                f"Limit on {resource_label(resource)[:60]}", "Blank for no limit."
            )
        return self.limits.get(resource)

    def _add_word(self, word: UnknownWord) -> WordFields:
        key = hex_key(WORD, f"{word.column.letter}:{word.text}")
        count = len(word.rows)
        rows = f"{count} row{'s' * (count > 1)}"
        label = f'What does "{word.text}" mean in {word.column.title}? It is in {rows}.'
        options = [*word.options.items(), (IGNORE, "Leave out the rows that have it")]
        options = [
            (value, text if value == IGNORE or value in text else f"{value}: {text}")
            for value, text in options
        ]
        self.fields[TYPED + key] = forms.CharField(
            required=False, label="Or type what it stands for"
        )
        choice = self._add_choice(REPLY + key, label, options, forms.RadioSelect)
        return WordFields(word, choice, self[TYPED + key])

    def _add_choice(
        self, key: str, label: str, choices: Any, widget: Any = None
    ) -> forms.BoundField:
        self.fields[key] = forms.ChoiceField(
            label=label, choices=choices, required=False, widget=widget
        )
        return self[key]


def stated_settings(parts_list: PartsList) -> dict[str, str]:
    """What the file and its system give for each setting, as an input shows it."""
    head = parts_list.head
    limits = head.get("limits", {})
    resources = [*parts_list.resources, *GOAL_WORDS[parts_list.measure].derived, *limits]
    # The list of measures has an entry for whichever the file gives.
    given = settings_in(head) | {MEASURE: None}
    places = ["name", "mission_hours", *(f"limits.{name}" for name in resources), *PLACES]
    stated = {place: "" if given.get(place) is None else given[place] for place in places}
    return {
        key: for_editing(value) if isinstance(value, int | float) else str(value)
        for key, value in stated.items()
    }
