"""A workbook's zip archive, measured before any of it is parsed."""

from __future__ import annotations

import io
import zipfile

from solvers.base.errors import ProblemError
from solvers.formats.sheets.grid import MAX_CELLS, refuse_past

MAX_UNPACKED_MB = 80
_MAX_MEMBERS = 5_000
_MAX_TAGS = 7 * MAX_CELLS
# Styles and indexes become one Python object a tag, which is far slower than cells.
_MAX_INDEX_TAGS = 300_000
_INDEXES = ("styles.xml", "workbook.xml", "[Content_Types].xml", ".rels")
_MEGABYTE = 1024 * 1024


def unpack(data: bytes) -> io.BytesIO:
    """An uncompressed copy of the XML members, so that no later read can outgrow its size."""
    refuse_past(data.count(b"PK\x01\x02"), _MAX_MEMBERS, "files in its archive")
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as plain:
        members = {member.filename: member for member in archive.infolist()}
        _refuse_other_kinds(set(members))
        if sum(member.file_size for member in members.values()) > MAX_UNPACKED_MB * _MEGABYTE:
            raise ProblemError(
                f"The workbook unpacks to more than the limit of {MAX_UNPACKED_MB} MB."
            )
        tags = index_tags = cells = 0
        for name, member in members.items():
            if not name.lower().endswith((".xml", ".rels")):
                continue
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(member) as source:
                content = source.read(member.file_size)
            tags += (found := content.count(b"<"))
            index_tags += found if name.endswith(_INDEXES) else 0
            cells += content.count(b"</c>") + content.count(b"</table:table-cell>")
            refuse_past(cells, MAX_CELLS, "cells")
            refuse_past(tags, _MAX_TAGS, "XML tags")
            refuse_past(index_tags, _MAX_INDEX_TAGS, "styles and names")
            plain.writestr(name, content)
    return copy


def _refuse_other_kinds(names: set[str]) -> None:
    if "xl/workbook.bin" in names:
        raise ProblemError("This is a binary workbook (.xlsb). Save it as XLSX or CSV.")
    if "content.xml" not in names and not any(name.lower().startswith("xl/") for name in names):
        raise ProblemError("This is a zip archive, but no XLSX or ODS workbook.")
