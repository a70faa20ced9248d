"""The pages of docs/ as HTML, and the files that they offer."""

import posixpath
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

from config.variables import BASE_DIR

FILE_FOLDERS = ("docs", "docs/systemd", "solvers/examples")
FILE_ENDINGS = (".csv", ".json", ".png", ".service")


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Page:
    name: str
    headings: list[Heading]
    html: SafeString

    @property
    def title(self) -> str:
        return self.headings[0].text

    @property
    def sections(self) -> list[Heading]:
        return [heading for heading in self.headings if heading.level == 2]


@cache
def sources() -> dict[str, Path]:
    return {path.stem: path for path in sorted((BASE_DIR / "docs").glob("*.md"))}


@cache
def files() -> dict[str, Path]:
    """What may be downloaded, by name. A request never becomes a path."""
    found = (path for folder in FILE_FOLDERS for path in (BASE_DIR / folder).iterdir())
    return {path.name: path for path in found if path.suffix in FILE_ENDINGS}


@cache
def page(name: str) -> Page:
    tokens = _markdown.parse(sources()[name].read_text("utf-8"))
    headings = _anchor_headings(tokens)
    for token in tokens:
        # The content security policy allows no style attribute.
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrSet("class", "num")
        _repoint_links(token.children or [])
    return Page(name, headings, mark_safe(_markdown.renderer.render(tokens, _markdown.options, {})))


def address(target: str) -> str | None:
    """Where a link written in docs/ leads in the portal. None if only a clone has its target."""
    parts = urlsplit(target)
    if parts.scheme or not parts.path:
        return target
    path = BASE_DIR / posixpath.normpath(f"docs/{unquote(parts.path)}")
    if sources().get(path.stem) == path:
        return reverse("help_page", args=[path.stem]) + (parts.fragment and f"#{parts.fragment}")
    return reverse("help_file", args=[path.name]) if files().get(path.name) == path else None


def _anchor_headings(tokens: Sequence[Token]) -> list[Heading]:
    """Anchors are GitHub's, so that one link serves there and here."""
    headings, seen = [], Counter[str]()
    for at, token in enumerate(tokens):
        if token.type == "heading_open":
            text = "".join(piece.content for piece in tokens[at + 1].children or ())
            stem = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
            anchor = f"{stem}-{seen[stem]}" if seen[stem] else stem
            seen[stem] += 1
            token.attrSet("id", anchor)
            headings.append(Heading(int(token.tag[1]), text, anchor))
    return headings


def _repoint_links(pieces: Sequence[Token]) -> None:
    leads_nowhere = False
    for piece in pieces:
        if piece.type == "image":
            piece.attrSet("src", address(str(piece.attrs["src"])) or "")
        elif piece.type == "link_open":
            target = address(str(piece.attrs["href"]))
            piece.hidden = leads_nowhere = target is None
            piece.attrSet("href", target or "")
        elif piece.type == "link_close":
            piece.hidden = leads_nowhere


def _focusable_code(renderer: Any, tokens: Sequence[Token], *rest: Any) -> str:
    return str(type(renderer).fence(renderer, tokens, *rest)).replace(
        "<pre", '<pre tabindex="0"', 1
    )


_markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
# What scrolls sideways must be reachable by keyboard.
_markdown.add_render_rule("fence", _focusable_code)
_markdown.add_render_rule("table_open", lambda *_: '<div class="table-wrap" tabindex="0"><table>')
_markdown.add_render_rule("table_close", lambda *_: "</table></div>")
