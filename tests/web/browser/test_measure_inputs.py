"""Choosing and changing what matters, in a real browser."""

import re

from playwright.sync_api import expect

from tests.support.browsing import press
from tests.web.browser.test_grid import keys, saved


def test_a_safety_function_is_typed_and_becomes_an_uptime_problem(visit, cast):
    page = visit(cast.editor, f"/projects/{cast.project.pk}/systems/new/")
    page.get_by_label("Name", exact=True).fill("Trip")
    page.locator("[name=measure][value=pfd]").check()
    expect(page.locator("[data-measure=reliability]").first).to_be_hidden()
    press(page, "Create system")
    page.wait_for_url(re.compile(r"/systems/\d+/"))  # Until its scripts have run
    page.get_by_label("cost limit").press("Enter")
    keys(page, "Sensor\tSwitch\t1200\t\t900\t8\t600\n")
    saved(page)
    expect(page.locator("#bare")).to_contain_text("SIL 2")
    page.locator("#edit-goal").click()
    page.get_by_label("Goal", exact=True).select_option("minimize")
    page.locator("[name=safety_target_kind]").select_option("sil")
    page.get_by_label("Target SIL").select_option("3")
    press(page, "Save")
    expect(page.locator("#goal h2")).to_contain_text("SIL 3")
    page.locator("#edit-goal").click()
    page.get_by_label("What matters").select_option("availability")
    expect(page.get_by_label("Target unavailability")).to_have_value("0.001")
    expect(page.get_by_label("Cost of a trip")).to_be_hidden()
    page.get_by_label("Goal", exact=True).select_option("maximize_availability")
    page.get_by_label("What matters").select_option("reliability")
    expect(page.get_by_label("Goal", exact=True)).to_have_value("maximize")
    expect(page.get_by_text("Life cycle", exact=True)).to_be_hidden()
    page.get_by_label("What matters").select_option("availability")
    press(page, "Save")
    expect(page.locator("#goal h2")).to_have_text("Highest availability")
    expect(page.locator("#solve-faults")).to_contain_text("λDU (FIT) is no way to fail")
