"""Simple Markdown with mentions. HTML, images and headings stay the text that was typed."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.token import Token

from projects.models import User

# By folded username.
People = dict[str, User]

RULES = ("newline", "escape", "backticks", "emphasis", "strikethrough", "link", "autolink")
BLOCKS = ("list", "blockquote", "fence")
LINK_REL = "nofollow noopener noreferrer"
_SAFE_LINK = re.compile(r"https?://|mailto:|/(?![/\\])|#", re.IGNORECASE)
_ADDRESS_OR_MENTION = re.compile(r"""\b(https?://[^\s<>"]+)|(?<![\w@./])@([\w.@+-]+)""")


def render(text: str, people: People) -> SafeString:
    return mark_safe(_markdown.render(text, {"people": people, "mentioned": set()}))


def mentioned(text: str, people: People) -> set[int]:
    """A name in code, or in a link, mentions nobody."""
    found: set[int] = set()
    _markdown.parse(text, {"people": people, "mentioned": found})
    return found


def _mark_words(state: StateCore) -> None:
    for block in state.tokens:
        in_link = False
        for token in block.children or ():
            if token.type in ("link_open", "link_close"):
                in_link = token.type == "link_open"
                if in_link:
                    token.attrSet("rel", LINK_REL)
            elif token.type == "text" and not in_link:
                token.meta["html"] = "".join(_pieces(token.content, state.env))


def _pieces(text: str, env: Any) -> Iterator[str]:
    done = 0
    for found in _ADDRESS_OR_MENTION.finditer(text):
        if found[1]:
            word = found[1].rstrip(".,;:!?'" if "(" in found[1] else ".,;:!?')")
            html = format_html('<a href="{}" rel="{}">{}</a>', word, LINK_REL, word)
        else:
            # A full stop may end the name, or the sentence.
            name = found[2] if found[2].casefold() in env["people"] else found[2].rstrip(".-")
            if not (person := env["people"].get(name.casefold())):
                continue
            env["mentioned"].add(person.pk)
            word = f"@{name}"
            html = format_html('<span class="mention" title="{}">{}</span>', person, word)
        yield escape(text[done : found.start()]) + html
        done = found.start() + len(word)
    yield escape(text[done:])


def _render_text(renderer: Any, tokens: Sequence[Token], at: int, *_: Any) -> str:
    return str(tokens[at].meta.get("html") or escape(tokens[at].content))


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return bool(_SAFE_LINK.match(url))


_markdown = _Markdown("zero", {"breaks": True}).enable([*RULES, *BLOCKS])
_markdown.core.ruler.push("words", _mark_words)
_markdown.add_render_rule("text", _render_text)
