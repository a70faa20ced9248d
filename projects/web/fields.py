"""Form fields that several pages use."""

from typing import Any

from django import forms

from projects.web.numbers import typed_number


class NumberField(forms.CharField):
    def __init__(self, label: str, help_text: str = "") -> None:
        widget = forms.TextInput({"inputmode": "decimal"})
        super().__init__(required=False, label=label, help_text=help_text, widget=widget)

    def clean(self, value: Any) -> float | None:
        text = super().clean(value)
        try:
            return typed_number(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
