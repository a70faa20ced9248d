"""The manual, as the portal serves it, and each page's link into it."""

import re
from urllib.parse import unquote, urlsplit

import pytest
from django.test import RequestFactory
from django.urls import resolve
from markdown_it import MarkdownIt

from config.variables import BASE_DIR
from projects.web.help import manual, topics
from tests.support.cast import signed_in
from tests.support.routes import routes
from tests.support.tour import awkward_tour

TEXTS = [*manual.sources().values(), BASE_DIR / "README.md", BASE_DIR / "CONTRIBUTING.md"]


def leads_somewhere(address):
    parts = urlsplit(address)
    match = resolve(parts.path)
    if match.url_name == "help_page":
        return f'id="{parts.fragment}"' in manual.page(**match.kwargs).html or not parts.fragment
    return match.url_name == "help"


def links_in(path):
    for block in MarkdownIt().enable("table").parse(path.read_text("utf-8")):
        for piece in block.children or ():
            if target := piece.attrs.get("href") or piece.attrs.get("src"):
                yield urlsplit(unquote(target))


def test_every_topic_is_a_page_or_a_heading_of_the_manual():
    for topic in {*topics.BY_ROUTE.values(), *topics.BY_AREA.values()}:
        assert leads_somewhere(manual.address(topic)), topic
    assert topics.BY_ROUTE.keys() <= {route.name for route in routes()}


def test_every_page_links_to_its_own_help(cast):
    client, found = signed_in(cast.owner), {}
    for name, path in (awkward_tour(cast) | {"two-factor": "/accounts/2fa/"}).items():
        found[name] = re.search(r'href="([^"]+)" rel="help"', client.get(path).text)[1]
        assert leads_somewhere(found[name]), name
    assert found["run_what_if"] == "/help/decisions/#what-if"
    assert found["system"] == "/help/portal/#the-editor"
    assert "/help/" not in found.values()


@pytest.mark.parametrize(
    ("path", "address"), [("/runs/1/unheard-of/", "/help/decisions/"), ("/nowhere/", "/help/")]
)
def test_a_page_without_a_topic_gets_that_of_its_area(path, address):
    assert topics.help_url(RequestFactory().get(path)) == address


def test_every_link_in_the_docs_leads_somewhere():
    broken = []
    for text in TEXTS:
        for link in (link for link in links_in(text) if not link.scheme):
            target = (text.parent / link.path).resolve() if link.path else text
            if not target.exists() or (
                link.fragment and not leads_somewhere(f"/help/{target.stem}/#{link.fragment}")
            ):
                broken.append(f"{text.name}: {link.geturl()}")
    assert broken == []


def test_the_contents_lead_to_every_page_and_each_page_to_its_files(cast):
    client = signed_in(cast.viewer)
    addresses = set(re.findall(r'href="(/help/[\w-]+/)"', client.get("/help/").text))
    assert addresses == {f"/help/{name}/" for name in manual.sources()}
    html = "".join(client.get(address).text for address in addresses)
    assert not re.search(r' style="|(href|src)="(|[^":]*\.md[^"]*)"', html)
    names = set(re.findall(r'"/help/files/([^"]+)"', html))
    assert {"dual-feed.json", "benchmarks.png"} <= names
    for name in names:
        assert client.get(f"/help/files/{name}").getvalue() == manual.files()[name].read_bytes()


def test_a_link_to_what_only_a_clone_has_becomes_plain_text(tmp_path, monkeypatch):
    (tmp_path / "odd.md").write_text("# A `b`\n\n[kept](../tests/) <b>\n\n## A b\n")
    monkeypatch.setitem(manual.sources(), "odd", tmp_path / "odd.md")
    page = manual.page("odd")
    assert "<p>kept &lt;b&gt;</p>" in page.html
    assert [heading.anchor for heading in page.headings] == ["a-b", "a-b-1"]


@pytest.mark.parametrize("path", ["unknown/", "files/__init__.py", "files/..%2Fpyproject.toml"])
def test_nothing_else_is_served(cast, path):
    assert signed_in(cast.viewer).get(f"/help/{path}").status_code == 404
