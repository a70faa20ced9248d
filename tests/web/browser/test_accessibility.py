"""axe-core on the main pages: wide and light, then 390 px and dark."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from projects.services.teams import invitations
from tests.support.browsing import follow, press
from tests.support.tour import awkward_tour

RULES = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]}
# The markup is the same on every screen, so the second checks only what can differ.
LOOKS = {"runOnly": ["color-contrast", "target-size", "scrollable-region-focusable"]}
SCREENS = {
    "wide-light": {"viewport": {"width": 1280, "height": 900}, "color_scheme": "light"},
    "narrow-dark": {"viewport": {"width": 390, "height": 800}, "color_scheme": "dark"},
}


def complaints(page):
    rules = LOOKS if page.viewport_size["width"] < 400 else RULES
    violations = (
        Axe().run(page, options=rules | {"resultTypes": ["violations"]}).response["violations"]
    )
    found = [f"{page.url} {v['id']}: {v['nodes'][0]['html'][:200]}" for v in violations]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append(f"{page.url} scrolls sideways")
    return found


def tour(page, paths):
    found = []
    for path in paths:
        page.goto(path)
        found += complaints(page)
    return found


@pytest.mark.parametrize("screen", SCREENS)
def test_the_main_pages(visit, cast, screen):
    paths = awkward_tour(cast)
    page = visit(cast.owner, paths["system"], **SCREENS[screen])
    follow(page, "Add subsystem")
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("This field is required")
    found = complaints(page)
    press(page, "Cancel")
    account = ["/accounts/password/change/", "/accounts/email/", "/accounts/2fa/", "/nowhere/"]
    found += tour(page, [*paths.values(), *account, "/help/", "/help/portal/"])
    link = invitations.invite(cast.project, cast.owner, "viewer").link
    found += tour(visit(None, "/", **SCREENS[screen]), ["/accounts/login/", link])
    assert found == []
