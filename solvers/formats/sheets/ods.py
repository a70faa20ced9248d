"""The cells of an OpenDocument spreadsheet, read with odfdo. Repeated blanks are never built."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from typing import Any

from lxml.etree import XMLParser, fromstring
from odfdo import Element

from solvers.base.errors import ProblemError
from solvers.formats.sheets.grid import (
    MAX_COLUMNS,
    Cell,
    Number,
    Row,
    Sheet,
    SheetBuilder,
    refuse_past,
)
from solvers.formats.sheets.number_formats import as_date, as_error, formatted_number, with_text
from solvers.formats.sheets.rich_text import Look, visible_text
from solvers.formats.sheets.workbook import MAX_SHEETS, NOT_CALCULATED

_DIGITS = re.compile(r"[0-9](?:[0-9.,'’\s]*[0-9])?(?:[eE][-+]?[0-9]+)?")
_GROUPING = str.maketrans("", "", ".,'’ \xa0\u202f")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


def read_ods(archive: zipfile.ZipFile) -> list[Sheet]:
    roots = [_root(archive, name) for name in ("styles.xml", "content.xml")]
    tables = roots[1].get_elements("office:body/office:spreadsheet/table:table")
    if not tables:
        raise ProblemError("This OpenDocument file is no spreadsheet.")
    refuse_past(len(tables), MAX_SHEETS, "sheets")
    reader = _Reader(roots)
    for table in tables:
        reader.read(table)
    return reader.builder.finished()


def _root(archive: zipfile.ZipFile, name: str) -> Any:
    if name not in archive.namelist():
        return Element.from_tag("office:document-styles")
    content = archive.read(name)
    if b"<!DOCTYPE" in content or b"\x00" in content[:100]:
        raise zipfile.BadZipFile
    return Element.from_tag(fromstring(content, XMLParser(resolve_entities=False)))


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(f"table:number-{name}", 1)))


class _Reader:
    def __init__(self, roots: list[Any]) -> None:
        self.builder = SheetBuilder()
        # The attributes of each style, with those of its properties.
        self.styles: dict[str, dict[str, str]] = {}
        for root in roots:
            for style in root.get_elements("*/style:style"):
                found = dict(style.attributes)
                for properties in style.children:
                    found |= properties.attributes
                parent = self.styles.get(found.get("style:parent-style-name", ""), {})
                self.styles[found.get("style:name", "")] = parent | found
        self.column_styles: list[str] = []

    def read(self, table: Any) -> None:
        about = table.attributes
        hidden = self.styles.get(about.get("table:style-name"), {}).get("table:display") == "false"
        self.builder.start(about.get("table:name", ""), hidden=hidden)
        self.column_styles = []
        for column in table.get_elements("descendant::table:table-column")[:1024]:
            about = column.attributes
            copies = min(_count(about, "columns-repeated"), 1024)
            self.column_styles += [about.get("table:default-cell-style-name", "")] * copies
        number = 1
        for element in table.get_elements("descendant::table:table-row"):
            about = element.attributes
            row = self._row(number, element)
            row.hidden = about.get("table:visibility", "visible") != "visible"
            copies = _count(about, "rows-repeated")
            for copy in range(copies if row.cells else 0):
                self.builder.add(Row(number + copy, dict(row.cells), 0, row.hidden, row.indents))
            number += copies

    def _row(self, number: int, element: Any) -> Row:
        row, column = Row(number, {}), 0
        for entry in element.children:
            about = entry.attributes
            copies = _count(about, "columns-repeated")
            usual = self.column_styles[column] if column < len(self.column_styles) else ""
            style = about.get("table:style-name", usual)
            cell = self._cell(entry, about, style) if entry.tag == "table:table-cell" else ""
            if cell != "":
                refuse_past(len(row.cells) + copies, MAX_COLUMNS, "columns")
                margin = re.match(r"[\d.]+", self.styles.get(style, {}).get("fo:margin-left", ""))
                for copy in range(copies):
                    row.put(column + copy, cell, round(100 * float(margin[0])) if margin else 0)
                if (spanned := _count(about, "rows-spanned")) > 1:
                    self.builder.merge(number, number + spanned - 1, column)
            column += copies
        return row

    def _cell(self, entry: Any, about: dict[str, str], style: str) -> Cell:
        kind, look = about.get("office:value-type"), self._look(style, Look())
        runs: list[tuple[str, Look]] = []
        for paragraph in entry.children:
            if paragraph.tag == "text:p":
                runs += [("\n", look)] * bool(runs) + list(self._runs(paragraph, look))
        plain = "".join(text for text, _ in runs)
        is_formula = "table:formula" in about
        if about.get("calcext:value-type") == "error" or (is_formula and _ERROR.fullmatch(plain)):
            return as_error(plain or "#N/A")
        # A spreadsheet saves the text that it showed, which a script's stand-in value lacks.
        if is_formula and not plain and kind != "string" and not entry.children:
            return NOT_CALCULATED
        if any(found.struck or found.raised for _, found in runs):
            return visible_text(runs)
        if kind in ("float", "percentage", "currency"):
            return _number(about, plain)
        if kind == "boolean":
            return "yes" if about.get("office:boolean-value") == "true" else "no"
        if span := _DURATION.fullmatch(about.get("office:time-value", "")):
            return f"{int(span[1]) + int(span[2]) / 60 + float(span[3]) / 3600:.15g} h"
        if kind in ("date", "time"):
            return as_date(about.get("office:date-value", plain))
        return plain or about.get("office:string-value", "")

    def _runs(self, element: Any, look: Look) -> Iterator[tuple[str, Look]]:
        yield element.text or "", look
        for child in element.children:
            about = child.attributes
            if child.tag in ("text:s", "text:tab", "text:line-break"):
                yield " " * min(int(about.get("text:c", 1)), 100), look
            else:
                yield from self._runs(child, self._look(about.get("text:style-name", ""), look))
            yield child.tail or "", look

    def _look(self, name: str, outer: Look) -> Look:
        style = self.styles.get(name, {})
        line, height = style.get("style:text-line-through-style"), style.get("style:text-position")
        return Look(
            outer.struck if line is None else line != "none",
            outer.raised if height is None else not height.startswith("0"),
        )


def _number(about: dict[str, str], shown: str) -> Cell:
    """The saved text shows what the number's format adds to it."""
    number = formatted_number(float(about["office:value"]))
    if not isinstance(number, Number):
        return number
    if about["office:value-type"] == "percentage":
        return number._replace(percent=True)
    text = " ".join(_DIGITS.sub(" ", shown, 1).split()).strip("()+-–−~≈#., ")
    digits = re.sub("[^0-9]", "", shown)
    is_padded = digits.startswith("0") and number.value >= 1 and int(digits) == number.value
    first = _DIGITS.search(shown)
    figures = re.sub("[^0-9]", "", first[0]) if first else ""
    whole = len(re.split(r"[.,](?=\d{1,2}$)", first[0])[0].translate(_GROUPING)) if first else 0
    # A format may show 1200000 as 1.2 M.
    hidden = number.value.adjusted() + 1 - whole if text and figures.strip("0") else 0
    thousands = max(0, hidden + (2 if figures.startswith("0") else 1)) // 3
    cell = with_text(number.value, text or about.get("office:currency", ""), thousands)
    return cell._replace(shown=shown.strip()) if is_padded else cell
