from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from solvers import load_problem
from tests.support.browsing import field, fill, follow, press
from tests.support.cast import signed_in

PASTED = (
    "Pump skid\n\n"
    "Subsystem\tPart\tFailure rate\tPrice\tFootprint\n"
    "Pump\tP-100\t23,8\t1.800,00 €\t0,4\n"
    "\tP-200\t11,1\t3.100,00 €\t0,5\n"
    "Fan\tF-40\t14,3\t240,00 €\t0,1\n"
    "Total\t\t\t5.140,00 €\t\n"
)


def test_paste_answer_import_and_export(live_server, page, cast, settings, tmp_path):
    session = signed_in(cast.editor).cookies[settings.SESSION_COOKIE_NAME]
    page.context.add_cookies(
        [{"name": session.key, "value": session.value, "url": live_server.url}]
    )
    page.goto(live_server.url + cast.project.get_absolute_url())
    follow(page, "Import")
    fill(page, {"Or paste the cells": PASTED})
    press(page, "Preview")
    assert Axe().run(page).response["violations"] == []

    field(page, "Failures per million hours (FPMH)").click()
    fill(page, {"System name": "Skid", "Mission time (hours)": "8 760", "Limit on cost": "9000"})
    field(page, "E: Footprint").select_option(label="A resource: footprint")
    expect(page.get_by_text("2 subsystems with 3 parts")).to_be_visible()
    assert Axe().run(page).response["violations"] == []
    fill(page, {"Limit on footprint": "1,5"})
    press(page, "Import")
    expect(page.get_by_text("Imported as revision 1.")).to_be_visible()

    page.get_by_text("Import or export").click()
    with page.expect_download() as download:
        follow(page, "Inputs as a workbook")
    download.value.save_as(tmp_path / "skid.xlsx")
    problem = load_problem(tmp_path / "skid.xlsx")
    assert (problem.name, problem.limits) == ("Skid", {"cost": 9000, "footprint": 1.5})
    second = problem.subsystems[0].parts[1]
    assert (second.fpmh, second.uses) == (11.1, {"cost": 3100, "footprint": 0.5})
