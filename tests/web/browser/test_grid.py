"""The grid in a real browser."""

import pytest
from playwright.sync_api import expect

import solvers
from projects.services.systems.saving import create_system
from tests.support.browsing import follow, press
from tests.support.problems import CASES, case

PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const event = new ClipboardEvent("paste", {clipboardData, bubbles: true});
    document.activeElement.dispatchEvent(event);
}"""
STATION = [
    "Intake screen\tBand screen\tmt\t61,000\t$2,150.50\t48.5 kg\t\t\t3",
    "Main pump\tStandard pump\t\t42000\t4800\t110\tcold\t2\t5",
    "\tHeavy-duty pump\t\t95000\t7900\t135.5",
    "Motor drive\tCompact drive\t\t120000\t1725.25\t12\t\t2\t4",
    "Controller\tBasic PLC\t\t250000\t940\t1.2\tmaj\t\t3",
    "\tSafety PLC\t\t1100000\t3350\t1.8",
    "Level sensor\tUltrasonic sensor\t\t87000\t310.75\t900 g\t\t\t4",
    "Power supply\tDIN rail supply\t\t310000\t185\t1.1\thot\t\t3",
]


def cell(page, row, column):
    return page.locator(".sheet tbody tr").nth(row).locator(f'[data-column="{column}"]')


def keys(page, text):
    for at, piece in enumerate(text.split("\t")):
        if at:
            page.keyboard.press("Tab")
        page.keyboard.type(piece)


def saved(page):
    expect(page.locator("#grid-state")).to_contain_text("Saved as revision")


def figures(cast):
    return [part.get("reliability") for s in cast.document()["subsystems"] for part in s["parts"]]


@pytest.mark.parametrize("way", ["keyboard", "paste"])
def test_the_pump_station_on_one_page(visit, cast, way):
    system = create_system(cast.project, cast.owner, {"subsystems": []}, unfinished=True)
    page = visit(cast.editor, system.get_absolute_url())
    page.get_by_label("Mission time").focus()
    keys(page, "1 year\t60,000\tweight\t900\n")
    if way == "keyboard":
        keys(page, "\n".join(STATION) + "\n")
    else:
        page.evaluate(PASTE, (CASES / "pump-station.csv").read_text().replace(",", "\t"))
        expect(cell(page, 7, "part")).to_contain_text("DIN rail supply")
    press(page, "Solve")
    page.wait_for_url("**/runs/*/")
    run, expected = system.runs.get(), solvers.solve(case("pump-station"))
    assert (run.failure_probability, run.totals) == (expected.failure_probability, expected.totals)
    assert system.revisions.count() == 2


def test_blocks_fill_down_deletion_and_undo(visit, cast):
    page = visit(cast.editor, cast.system.get_absolute_url())
    cell(page, 2, "subsystem").click()
    page.evaluate(PASTE, "Fan\tF-1\t\t0.7\t2\n\tF-2\t\t0.6\t1\n")
    expect(cell(page, 3, "figure")).to_have_text("0.6")
    cell(page, 0, "figure").click()
    for key in ("Shift+ArrowDown", "Shift+ArrowDown", "Control+d"):
        page.keyboard.press(key)
    saved(page)
    assert figures(cast) == [0.9, 0.9, 0.9, 0.6]
    cell(page, 2, "figure").click()
    page.keyboard.press("Control+Delete")
    saved(page)
    assert cast.document()["subsystems"][2]["parts"][0]["name"] == "F-2"
    for key in ("Control+z", "Control+z", "Control+z", "Control+y"):
        page.keyboard.press(key)
    saved(page)
    assert (figures(cast), cast.system.revisions.count()) == ([0.9, 0.8, 0.7, 0.6], 2)
    follow(page, "Edit part F-2")
    expect(page.get_by_role("dialog")).to_contain_text("Fan › F-2")


def test_nothing_typed_is_lost_to_a_fault_a_lost_connection_or_another_tab(visit, cast):
    page = visit(cast.editor, cast.system.get_absolute_url())
    cell(page, 0, "figure").click()
    keys(page, "ninety\n0.85\n")
    expect(page.locator("#grid-state")).to_contain_text("1 marked cell is not saved")
    press(page, "Solve")
    expect(cell(page, 0, "figure")).to_be_focused()
    follow(page, "Revisions")
    follow(page, "Inputs")
    expect(page.locator("#grid-hint")).to_contain_text('"ninety" is not a number')
    page.evaluate("() => { window.fetch = () => Promise.reject(new TypeError()) }")
    cell(page, 0, "figure").click()
    keys(page, "0.95\n")
    expect(page.locator("#grid-state")).to_contain_text("cannot be reached")
    assert figures(cast) == [0.9, 0.85]
    page.reload()
    saved(page)
    assert figures(cast) == [0.95, 0.85]


def test_a_clash_in_the_grid_loses_neither_edit(visit, cast):
    mine, theirs = (visit(u, cast.system.get_absolute_url()) for u in (cast.editor, cast.owner))
    for page, row, text in ((theirs, 1, "0.85\n"), (mine, 0, "0.95\n")):
        cell(page, row, "figure").click()
        keys(page, text)
        saved(theirs)
    expect(mine.get_by_role("alert")).to_contain_text("Reliability 0.8 → 0.85")
    press(mine, "Save again")
    expect(cell(mine, 1, "figure")).to_have_text("0.85")
    assert figures(cast) == [0.95, 0.85]


@pytest.mark.parametrize("status", [409, 503, None])
def test_a_block_that_the_server_did_not_read_is_not_laid_over_the_cells(visit, cast, status):
    page = visit(cast.editor, cast.system.get_absolute_url())
    page.route(
        "**/grid/paste/",
        lambda route: route.fulfill(status=status, json={}) if status else route.abort(),
    )
    cell(page, 0, "subsystem").click()
    page.evaluate(PASTE, "Subsystem\tPart\tReliability\nFan\tF-1\t0.7\n")
    expect(page.get_by_role("alert")).to_contain_text("Nothing was pasted")
    expect(cell(page, 0, "subsystem")).to_contain_text("Pump")


def test_solve_does_not_move_away_while_it_is_pressed(visit, cast):
    system = create_system(cast.project, cast.owner, {"subsystems": []}, unfinished=True)
    page, held = visit(cast.editor, system.get_absolute_url()), []
    page.route("**/grid/summary/", lambda route: held.append(route))
    page.get_by_label("cost limit").focus()
    with page.expect_request("**/grid/summary/"):
        keys(page, "30\nPump\tP-100\t\t0.9\t10\n")
        saved(page)
    page.get_by_role("button", name="Solve", exact=True).hover()
    page.mouse.down()
    page.unroute("**/grid/summary/")  # The answer takes away the list of faults above the button.
    page.wait_for_timeout(1000)
    page.mouse.up()
    page.wait_for_url("**/runs/*/")
