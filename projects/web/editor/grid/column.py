"""What a column of the grid is, and the plain kinds of it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from projects.services.documents.drafts import KEY_DEFAULTS, Document
from projects.services.documents.labels import field_label
from projects.web.editor.figures import for_typing, read_figure
from projects.web.numbers import Reader, reading_of
from solvers.base.decimals import plain_number

Owner = Literal["subsystem", "part"]


@dataclass
class Typing:
    """What a cell is read in the light of."""

    reader: Reader
    typed: Mapping[str, str]  # The whole row, by column
    model_above: str = "reliability"
    measure: str = "reliability"
    note: str = ""  # Set by the cell, to say how it was read

    def noted(self, text: str, value: Decimal, unit: str = "") -> float:
        self.note = reading_of(text, value, unit)
        return plain_number(value)


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    owner: Owner
    show: Callable[[Document], str]
    # Changes a shallow copy of the subsystem or part; or raises ValueError, and changes nothing.
    write: Callable[[Document, str, Typing], None]
    # The places within its owner whose faults belong to this column.
    paths: tuple[tuple[str, ...], ...]
    help: str = ""
    blank: str = ""  # What an empty cell stands for
    numeric: bool = False
    choices: list[str] = field(default_factory=list)
    # Otherwise it appears when a row has a value in it, or when it is asked for.
    always: bool = False
    offered: bool = True  # Whether it can be asked for

    def covers(self, path: tuple[str | int, ...]) -> bool:
        return any(path[: len(own)] == own for own in self.paths)


def number_column(
    key: str, owner: Owner, help: str, *, blank: str = "", always: bool = False
) -> Column:
    """For a key that holds one number. A key that ends in `_hours` takes `2 years` too."""

    def show(item: Document) -> str:
        value = item.get(key)
        return (
            "" if value in (None, KEY_DEFAULTS.get(key)) else for_typing(key, value, grouped=True)
        )

    def write(item: Document, text: str, typing: Typing) -> None:
        if text:
            item[key] = typing.noted(text, *read_figure(typing.reader, key, text))
        else:
            item.pop(key, None)

    label = field_label([key])
    return Column(key, label, owner, show, write, ((key,),), help, blank, True, always=always)


def name_column(owner: Owner, help: str) -> Column:
    def write(item: Document, text: str, typing: Typing) -> None:
        if not text and "name" in item:
            raise ValueError(f"A {owner} needs a name. To remove it, use Delete rows.")
        if text:
            item["name"] = text

    def show(item: Document) -> str:
        return item.get("name") or ""

    return Column(owner, owner.capitalize(), owner, show, write, (("name",),), help, always=True)


def completed(text: str, labels: Iterable[str]) -> str | None:
    """The label that the text is, or else the only one that begins with it."""
    wanted = text.casefold()
    fitting = [label for label in labels if label.casefold().startswith(wanted)]
    exact = [label for label in fitting if label.casefold() == wanted]
    return (exact or fitting)[0] if exact or len(fitting) == 1 else None
