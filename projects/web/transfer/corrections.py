"""The answers about single rows, cells and words, as the preview's form carries them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from solvers.formats.questions import SIMPLE_ANSWERS, Answers

COLUMN, ROW, CELL, WORD = "column_", "row_", "cell_", "word_"
# A question has its own input, beside whatever carries its answer afterwards.
REPLY = "reply_"
# What is typed in a cell, or for a word; and what an input showed when the page was made.
TYPED, SHOWN = "typed_", "shown_"
ROW_ROLES = {"ignore": "left out", "total": "a total", "part": "a part", "use": "used"}


class Correction(NamedTuple):
    key: str
    value: str
    text: str


def hex_key(prefix: str, name: str) -> str:
    return prefix + name.encode().hex()


def from_hex(digits: str) -> str:
    try:
        return bytes.fromhex(digits).decode().replace("\x00", "")
    except ValueError:
        return ""


def settled(posted: dict[str, str]) -> dict[str, str]:
    """The values once what was typed, and the button that was pressed, have had their effect."""
    values = dict(posted)
    if values.get("sheet", "") != values.get("mapped_sheet", ""):
        stale = (COLUMN, REPLY, ROW, CELL, WORD, TYPED, "prefer", "tables", "rows")
        values = {key: value for key, value in values.items() if not key.startswith(stale)}
    for key, value in list(values.items()):
        name = key.removeprefix(REPLY).removeprefix(TYPED)
        if key.startswith(REPLY) and value:
            values[name if name.startswith((ROW, WORD)) else COLUMN + name] = values.pop(key)
    for key, value in posted.items():
        name = key.removeprefix(TYPED)
        if key.startswith(TYPED) and key in values and value != posted.get(SHOWN + name, ""):
            values[name] = value
    for button, role in (("leave_out", "ignore"), ("take_in", "part")):
        if number := values.get(button):
            values[hex_key(ROW, number)] = role
    if values.get("undo", "").startswith((ROW, CELL, WORD)):
        values.pop(values["undo"], None)
    return {key: value for key, value in values.items() if not key.startswith((TYPED, REPLY))}


def answers_in(values: Mapping[str, str]) -> Answers:
    def under(prefix: str) -> dict[str, str]:
        return {k.removeprefix(prefix): v for k, v in values.items() if k.startswith(prefix)}

    def spelled(prefix: str) -> dict[str, str]:
        return {name: v for k, v in under(prefix).items() if v and (name := from_hex(k))}

    return Answers(
        **{key: values.get(key, "") for key in SIMPLE_ANSWERS},
        columns={letter: answer for letter, answer in under(COLUMN).items() if answer},
        row_roles=spelled(ROW),
        cells=under(CELL),
        words=spelled(WORD),
    )


def values_of(answers: Answers) -> dict[str, str]:
    """The form's values that give these answers."""
    values = {key: getattr(answers, key) for key in SIMPLE_ANSWERS} | {
        "mapped_sheet": answers.sheet
    }
    values |= {COLUMN + letter: answer for letter, answer in answers.columns.items()}
    values |= {CELL + address: text for address, text in answers.cells.items()}
    values |= {hex_key(ROW, rows): role for rows, role in answers.row_roles.items()}
    return values | {hex_key(WORD, word): meaning for word, meaning in answers.words.items()}


def corrections(answers: Answers) -> Iterator[Correction]:
    for address, text in answers.cells.items():
        now = f"reads “{text}”" if text.strip() else "is blank"
        yield Correction(CELL + address, text, f"Cell {address} {now}")
    for rows, role in answers.row_roles.items():
        yield Correction(
            hex_key(ROW, rows), role, f"Row {rows} is {ROW_ROLES.get(role, f'“{role}”')}"
        )
    for name, meaning in answers.words.items():
        column, _, word = name.partition(":")
        where = f"“{word}” in column {column}" if word else f"“{name}”"
        means = "leaves its row out" if meaning == "ignore" else f"means “{meaning}”"
        yield Correction(hex_key(WORD, name), meaning, f"{where} {means}")
