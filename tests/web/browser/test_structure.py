"""The diagram's script: ticking by click, folding in place, and Enter in a field."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.support.browsing import field, follow


def test_blocks_are_clicked_grouped_named_and_folded(visit, cast):
    page = visit(cast.editor, reverse("system_structure", args=[cast.system.pk]))
    page.locator("[data-block=b-0]").click()
    field(page, "Valve").press("Space")
    expect(page.locator(".block.picked")).to_have_count(2)
    field(page, "How many, k").fill("1")
    page.keyboard.press("Enter")
    field(page, "At least 1 of 2").check()
    field(page, "Group name").fill("Either")
    page.keyboard.press("Enter")
    field(page, "Pump").check()
    page.get_by_role("link", name="Fold Either").press("Enter")
    expect(page.get_by_role("link", name="Open Either")).to_be_focused()
    follow(page, "Open all")
    expect(page.locator(".block.picked")).to_contain_text("Pump")
    assert cast.document()["structure"] == {
        "name": "Either",
        "at_least": 1,
        "of": ["Pump", "Valve"],
    }
