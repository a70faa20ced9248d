"""The index, strings and styles of an XLSX workbook.

openpyxl refuses a whole workbook over one colour or fill that it does not expect, and flattens
rich text, so only what bears on a value is read here.
"""

from __future__ import annotations

import posixpath
import zipfile
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.escape import unescape

from solvers.formats.sheets.grid import Cell
from solvers.formats.sheets.rich_text import Look, visible_text

# These take the currency sign of whoever opens the workbook.
_LOCAL_CURRENCY = {5, 6, 7, 8, 42, 44}


class Style(NamedTuple):
    number_format: str = ""
    look: Look = Look()
    indent: int = 0


class SheetEntry(NamedTuple):
    name: str
    path: str
    hidden: bool


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.paths = {name.lower(): name for name in archive.namelist()}
        main = _of_kind(self._links(""), "officeDocument") or "xl/workbook.xml"
        book, links = self._root(main), self._links(main)
        self.sheets = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            kind, path = links.get(link, ("", ""))
            if kind == "worksheet":
                hidden = sheet.get("state", "visible") != "visible"
                self.sheets.append(SheetEntry(sheet.get("name", ""), path, hidden))
        calculation = book.find("{*}calcPr")
        self.awaits_calculation = calculation is not None and (
            _is_true(calculation.get("fullCalcOnLoad"))
            or _is_true(calculation.get("forceFullCalc"))
            or calculation.get("calcCompleted") in ("0", "false")
        )
        self.strings = self._strings(_of_kind(links, "sharedStrings") or "xl/sharedStrings.xml")
        self.styles = self._styles(_of_kind(links, "styles") or "xl/styles.xml")

    def _root(self, path: str) -> Element:
        root: Element = fromstring(self.archive.read(self.paths[path.lower()]))
        return root

    def _links(self, source: str) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(source)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for link in self._root(path) if path.lower() in self.paths else ():
            target = posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))
            target = posixpath.normpath(target).lstrip("/")
            kind = link.get("Type", "").rpartition("/")[2]
            links[link.get("Id", "")] = kind, self.paths.get(target.lower(), target)
        return links

    def _strings(self, path: str) -> list[Cell]:
        strings: list[Cell] = []
        if path.lower() in self.paths:
            with self.archive.open(self.paths[path.lower()]) as source:
                for _, element in iterparse(source):
                    if element.tag.endswith("}si"):
                        strings.append(string_in(element))
                        element.clear()
        return strings

    def _styles(self, path: str) -> list[Style]:
        if path.lower() not in self.paths:
            return []
        root = self._root(path)
        formats = {n: code for n, code in BUILTIN_FORMATS.items() if n not in _LOCAL_CURRENCY} | {
            _whole(entry.get("numFmtId")): entry.get("formatCode", "")
            for entry in root.iterfind("{*}numFmts/{*}numFmt")
        }
        fonts = dict(enumerate(map(_look, root.iterfind("{*}fonts/{*}font"))))
        return [
            Style(
                formats.get(_whole(entry.get("numFmtId")), ""),
                fonts.get(_whole(entry.get("fontId")), Look()),
                sum(_whole(found.get("indent")) for found in entry.iterfind("{*}alignment")),
            )
            for entry in root.iterfind("{*}cellXfs/{*}xf")
        ]


class RichText(str):
    """Text whose runs have fonts of their own, so that the cell's font does not speak for it."""


def string_in(element: Element) -> Cell:
    runs, is_rich = [], False
    for child in element:
        if child.tag.endswith("}t"):
            runs.append((unescape(child.text or ""), Look()))
        elif child.tag.endswith("}r"):
            font = child.find("{*}rPr")
            runs.append((unescape(child.findtext("{*}t") or ""), _look(font)))
            is_rich = True
    text = visible_text(runs)
    if not isinstance(text, str) or not text:
        return text
    if is_rich:
        return RichText(text)
    # Spaces in front may indent a name under its assembly.
    return "".join(run for run, _ in runs).rstrip()


def _look(font: Element | None) -> Look:
    if font is None:
        return Look()
    strike, height = font.find("{*}strike"), font.find("{*}vertAlign")
    return Look(
        strike is not None and _is_true(strike.get("val", "1")),
        height is not None and height.get("val") in ("superscript", "subscript"),
    )


def _of_kind(links: dict[str, tuple[str, str]], kind: str) -> str:
    return next((path for found, path in links.values() if found == kind), "")


def _is_true(value: str | None) -> bool:
    return value in ("1", "true")


def _whole(text: str | None) -> int:
    return int(text) if text and text.isdecimal() else 0
