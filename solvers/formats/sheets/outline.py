"""Whether a list is a bill of materials, whose rows are the components of assemblies."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from solvers.base.errors import ProblemError
from solvers.formats.questions import Question
from solvers.formats.sheets.columns import Column
from solvers.formats.sheets.fields import Meaning
from solvers.formats.sheets.findings import Findings
from solvers.formats.sheets.grid import Row
from solvers.formats.sheets.layout import Table
from solvers.formats.sheets.units import words
from solvers.formats.sheets.values import figure

ASSEMBLIES = "assemblies"
ALTERNATIVES = "alternatives"
SERIES = "series"
BULLETS = re.compile(r"^(?:[.·•>│├└─|+*–—-]+ +|\.{2,}|[·•│├└─]+)+")
_ASSEMBLY = re.compile(
    r"(sub ?)?(assembly|assy|module|board|pcba?|card|skid|baugruppe|unterbaugruppe|ensemble|"
    r"sous ensemble|conjunto|assieme|sestava)( (name|no|number))?"
)
_DESIGNATOR = re.compile(r"ref ?des|(ref |reference )?designators?")
_DOTTED = re.compile(r"[0-9]{1,6}(\.[0-9]{1,6})*\.?")
_LEVEL = re.compile(r"(?:[. ]*|l|level )([0-9]{1,2})\.*")
_RANK = re.compile(r"(sub ?)?(system|assembly|assy)|top|parent|child|component|part|[ivx]{2,4}")
_COUNTING = re.compile(r"\b(qty|quantity|no|number)\b")
_NUMBERING = re.compile(r"(item|pos|position|line|find|wbs|bom|outline)?( ?(no|nr|number|#|id))?")


@dataclass
class Outline:
    """`source` shows how deep each row is; failing that, `groups` name each row's assembly."""

    source: Column | None = None
    kind: str = ""
    groups: list[Column] = field(default_factory=list)
    count: Column | None = None
    # What the count means on the rows that are subsystems.
    top_count: Meaning | None = None

    def depths(self, rows: list[Row]) -> list[int | None]:
        """Larger is deeper. None where a row does not say."""
        assert self.source is not None
        return [_depth(row, self.source.index, self.kind) for row in rows]


def find_outline(table: Table, columns: list[Column], *, exported: bool) -> Outline:
    rows = [row for row in table.body if row.number not in table.set_aside]
    outline = Outline(count=_count_column(columns))
    for column in sorted(columns, key=lambda column: column.sense not in ("level", "parent")):
        if kind := _nesting(column, rows, exported=exported):
            outline.source, outline.kind = column, kind
            break
    named = [c for c in columns if _is_assembly(c) and (c.meaning or not c.answered)]
    outline.groups = named or [column for column in columns if column.sense == "subsystem"][:1]
    return outline


def settle_outline(
    outline: Outline, rows: list[Row], columns: list[Column], answer: str, findings: Findings
) -> bool:
    """True when the rows are to be read as assemblies, as they are while that is in question."""
    if answer == ASSEMBLIES and not (outline.source or outline.groups):
        raise ProblemError(
            'No column says which assembly a row belongs to. Head one "Assembly" or "Level".'
        )
    question = None if answer else _question(outline, rows, columns)
    if question:
        findings.ask(question)
    if answer != ASSEMBLIES and not question:
        group = next(
            (c for c in outline.groups if c.sense == "subsystem" and _is_assembly(c)), None
        )
        if group and not answer and len(set(group.cells)) < len(rows):
            findings.notes.append(
                f"Rows that share a name in {group.title} were read as alternatives. If all must "
                "work, say that the rows are the components of assemblies."
            )
        for column in columns:
            if column.sense in ("level", "parent"):
                column.meaning = None
        return False
    _claim_columns(outline, columns)
    return True


def _question(outline: Outline, rows: list[Row], columns: list[Column]) -> Question | None:
    if source := outline.source:
        how = "is indented in levels" if outline.kind == "indent" else "puts the rows on levels"
        text = (
            f"C{source.title[1:]} {how}, so an assembly and its components may both be listed. "
            "How are the rows related?"
        )
        flat = ALTERNATIVES if any(c.sense == "subsystem" for c in columns) else SERIES
        options = {
            ASSEMBLIES: "Each row is a component of the assembly above it, and all must work",
            flat: "The levels mean nothing; each row is a part of its own",
        }
        return Question("rows", text, options)
    if not outline.groups:
        return None
    group, count = outline.groups[-1], outline.count
    members: dict[str, list[str]] = {}
    name = ""
    for row in rows:
        name = row.text(group.index) or name
        members.setdefault(name, []).append(row.text(count.index) if count else "")
    if all(len(counts) < 2 for counts in members.values()):
        return None
    is_open = count is not None and not count.answered and count.guessed == "quantity"
    varies = any(len(set(counts) - {""}) > 1 for counts in members.values())
    has_designators = any(
        _DESIGNATOR.fullmatch(words(c.heading)) for c in columns if not c.answered
    )
    is_assembly = _is_assembly(group) and not group.answered
    is_listed = is_assembly and (is_open or (has_designators and not (count and count.answered)))
    if not (is_listed or (varies and (is_open or is_assembly))):
        return None
    text = (
        f"Several rows share a name in {group.title}. Are they the components of one assembly, "
        "or alternatives to choose from?"
    )
    options = {
        ASSEMBLIES: "Components: all must work, and their rates and costs add up",
        ALTERNATIVES: "Alternatives: the solver picks one of them",
    }
    return Question("rows", text, options)


def _claim_columns(outline: Outline, columns: list[Column]) -> None:
    count, source = outline.count, outline.source
    if count and (source or count.guessed == "quantity" or not count.answered):
        is_counted = count.meaning and count.meaning.field.level == "subsystem"
        outline.top_count = count.meaning if is_counted and count.sense != "quantity" else None
        if source or not (count.answered and outline.top_count):
            count.meaning, count.question = Meaning("component_quantity"), None
    if source is None:
        has_subsystem = any(c.sense == "subsystem" and c not in outline.groups for c in columns)
        for column in outline.groups:
            is_first = column is outline.groups[0] and not has_subsystem
            column.meaning, column.question = Meaning("subsystem" if is_first else "assembly"), None
        return
    if outline.kind == "dotted" and source.meaning is None:
        source.meaning, source.question = Meaning("level"), None
    is_named = any(column.sense == "part" for column in columns)
    for column in columns:
        # Beside levels, an Assembly column only repeats them, and holds no alternatives.
        if column.sense == "subsystem" and (
            not is_named or column is source or _is_assembly(column)
        ):
            column.meaning, column.question = None if is_named else Meaning("part"), None
            is_named = True


def _is_assembly(column: Column) -> bool:
    is_free = column.sense in ("", "subsystem", "assembly") and bool(column.cells)
    return column.sense == "assembly" or (
        is_free and bool(_ASSEMBLY.fullmatch(words(column.heading)))
    )


def _count_column(columns: list[Column]) -> Column | None:
    usable = [column for column in columns if column.meaning or not column.answered]
    counts = [column for column in usable if column.guessed == "quantity"]
    counts.sort(key=lambda column: bool(re.search("total|ext", words(column.heading))))
    required = (c for c in usable if c.sense == "required" and _COUNTING.search(words(c.heading)))
    return next(iter(counts), None) or next(required, None)


def _nesting(column: Column, rows: list[Row], *, exported: bool) -> str:
    """How the column shows levels, if it does."""
    if column.answered and column.meaning is None:
        return ""
    texts = [text for row in rows if (text := row.text(column.index))]
    if column.sense == "parent":
        return "parent" if texts else ""
    may_number = column.sense == "level" or (
        column.sense in ("", "part") and _NUMBERING.fullmatch(words(column.heading))
    )
    if may_number and not exported and _is_dotted(texts):
        return "dotted"
    if column.sense == "level":
        levels = {_level(text) for text in set(texts)} - {None}
        is_worded = len(set(texts)) > 1 and any(_RANK.fullmatch(words(t)) for t in set(texts))
        return "level" if len(levels) > 1 or is_worded else ""
    if column.sense not in ("part", "subsystem", "description") or exported:
        return ""
    named = [row for row in rows if len(row.cells) > 1 or row is not rows[-1]]
    depths = [d for row in named if (d := _depth(row, column.index, "indent")) is not None]
    return "indent" if len(set(depths)) > 1 and depths[0] == min(depths) else ""


def _is_dotted(texts: list[str]) -> bool:
    """1, 1.1, 1.2, 2: each number with a point follows the one that it extends."""
    numbers = [_steps(text) for text in texts if _DOTTED.fullmatch(text)]
    known, deep = set(numbers), [steps for steps in numbers if len(steps) > 1]
    return bool(deep) and all(steps[:-1] in known for steps in deep)


def _steps(text: str) -> tuple[str, ...]:
    return tuple(re.sub(r"(\.0+)*\.?$", "", text).split("."))


def _level(text: str) -> int | None:
    if found := _LEVEL.fullmatch(text.lower()):
        return int(found[1])
    number = figure(text)
    return int(number.value()) if number and number.value() in range(100) else None


def _depth(row: Row, column: int, kind: str) -> int | None:
    text = row.text(column)
    if kind == "dotted":
        return len(_steps(text)) if _DOTTED.fullmatch(text) else None
    if kind == "level":
        return _level(text)
    bullets = BULLETS.match(str(row.cells.get(column, ""))[:100])
    return (row.indents or {}).get(column, 0) + (bullets.end() if bullets else 0) if text else None
