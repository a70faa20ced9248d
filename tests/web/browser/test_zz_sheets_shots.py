from tests.support.browsing import *
from tests.support.cast import signed_in
from tests.support.spreadsheets import *


def test_shots(live_server, new_page, cast, settings):
    s = signed_in(cast.editor).cookies[settings.SESSION_COOKIE_NAME]

    def op(**o):
        p = new_page(**o)
        p.context.add_cookies([{"name": s.key, "value": s.value, "url": live_server.url}])
        return p

    p = op(viewport={"width": 1280, "height": 800})
    p.goto(f"{live_server.url}/projects/{cast.project.pk}/import/")
    p.screenshot(path="/tmp/sheets-1.png")
    rows = pump_rows()
    rows[3][2] = "tbd"
    rows[5][3] = None
    rows[6][5] = "Hot standby"
    rows[0].append("Supplier")
    rows[1].append("Acme")
    rows.append(["Total", None, None, 5])
    p.locator("[type=file]").set_input_files(
        {"name": "Pump station.xlsx", "mimeType": "a/b", "buffer": as_workbook(rows)}
    )
    press(p, "Preview")
    p.wait_for_selector("#reading")
    p.screenshot(path="/tmp/sheets-2.png", full_page=True)
    p = op(viewport={"width": 390, "height": 800}, color_scheme="dark")
    p.goto(f"{live_server.url}/systems/{cast.system.pk}/import/")
    fill(p, {"Or paste the cells": "Subsystem\tPart\tReliability\tPrice\nPump\tP-200\t95%\t12\n"})
    press(p, "Preview")
    p.wait_for_selector("#reading")
    p.screenshot(path="/tmp/sheets-3.png", full_page=True)
    assert not p.evaluate("document.documentElement.scrollWidth > innerWidth")
