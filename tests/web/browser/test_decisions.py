"""Choosing a design in a real browser. A script error or a policy violation fails any of these."""

import re

import pytest
from playwright.sync_api import expect

from projects.models import Run
from projects.services.decisions import analyses
from projects.services.runs import actions
from tests.support.browsing import fill, follow, press
from tests.support.cast import case, cooling_loop
from tests.support.decisions import kept, solved

MARKUP = '<a href="/x">link</a> <b>&amp;</b>'


def drawn(page, name):
    chart = page.locator(f"#chart-{name}[data-drawn]")
    expect(chart).to_be_visible()
    return chart


def test_picking_a_point_of_the_curve_and_keeping_it(visit, cast):
    page = visit(cast.editor, f"/runs/{actions.start_run(cast.system, cast.editor).pk}/")
    follow(page, "Trade-off")
    press(page, "Trace the curve")
    chart = drawn(page, "trade-off")
    expect(chart).to_contain_text("Budget 30")
    # Plotly takes the pointer on a layer that lies over its points.
    point = chart.locator(".scatterlayer .point").nth(1)
    point.hover(force=True)
    expect(chart.locator(".hovertext")).to_contain_text("Reliability 0.864")
    point.click(force=True)
    expect(page.get_by_role("heading", name="Best at cost 20")).to_be_visible()
    fill(page, {"Name": "Thrifty"})
    press(page, "Keep as an alternative")
    expect(page.get_by_role("button", name="Propose this design")).to_be_visible()
    assert Run.objects.get(name="Thrifty").reliability == pytest.approx(0.864)


def test_comparing_from_the_history_and_sharing_the_link(visit, cast):
    actions.start_run(cast.system, cast.editor, name="Best")
    kept(cast.system, cast.editor, 1, 4, "Today")
    solved(cast, cooling_loop() | {"name": "Spare loop", "limits": {"cost": 45}}, name="Rich")
    page = visit(cast.editor, f"/systems/{cast.system.pk}/runs/")
    for pressed in ("true", "false", "true"):
        press(page, "Star Best")
        expect(page.get_by_label("Star Best")).to_have_attribute("aria-pressed", pressed)
    page.get_by_label("Compare Best").check()
    page.get_by_label("Compare Today").check()
    press(page, "Compare")
    expect(page.locator("#figures")).to_contain_text("Dominated by 2")
    follow(page, "Add Rich")
    follow(page, "Make baseline: Best")
    expect(page.locator("#figures")).to_contain_text("+15")
    expect(drawn(page, "compare").locator(".scatterlayer .point")).to_have_count(3)

    shared = visit(cast.viewer, page.get_by_label("Link to share").input_value())
    expect(shared.locator("#figures th.marked")).to_contain_text("Best")
    expect(shared.locator("#inputs")).to_contain_text("Limit on cost")


def test_a_what_if_answers_while_typing(visit, cast):
    page = visit(cast.editor, f"/systems/{cast.system.pk}/runs/")
    follow(page, "Enter a design")
    valve = page.get_by_role("group", name="Valve")
    valve.get_by_label("Units").fill("0")
    expect(valve).to_contain_text("must be at least the 1 required")
    valve.get_by_label("Units").fill("3")
    expect(page.locator("#effect")).to_contain_text("0.8928")
    expect(valve).to_contain_text("Fails 0.008")
    expect(valve.get_by_label("Units")).to_be_focused()
    press(page, "Keep as an alternative")
    expect(page.get_by_role("heading", name="Today’s design")).to_be_visible()
    expect(page.locator("#answer")).to_contain_text("0.8928")


def test_names_stay_text_in_charts_and_the_theme_is_followed(visit, cast):
    document = cooling_loop()
    document["subsystems"][0]["name"] = "<b>&amp;</b>"
    document["subsystems"][0]["parts"][0]["uses"][MARKUP] = 1
    page = visit(cast.viewer, f"/runs/{solved(cast, document).pk}/", color_scheme="light")
    chart = drawn(page, "risk")
    expect(chart.locator(".ytick")).to_have_text(["Valve", "<b>&amp;</b>"])
    expect(chart.locator(".legendtext").last).to_contain_text('<a href="/x">link</a>')
    expect(chart.locator("a")).to_have_count(0)
    bar = chart.locator(".barlayer path").first
    in_light = bar.evaluate("bar => getComputedStyle(bar).fill")
    page.emulate_media(color_scheme="dark")
    expect(bar).not_to_have_css("fill", in_light)


def test_the_report_prints_without_the_portal_around_it(visit, cast):
    run = solved(cast, case("pump-station"))
    analyses.start_analysis(run, cast.editor, "sensitivity")
    page = visit(cast.editor, f"/runs/{run.pk}/report/", color_scheme="dark")
    press(page, "Trace the curve")
    drawn(page, "trade-off")
    assert 4 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 8
    page.set_viewport_size({"width": 680, "height": 1000})
    page.emulate_media(media="print")
    expect(page.locator("nav:visible, button:visible")).to_have_count(0)
    expect(page.locator(".report")).to_have_css("background-color", "rgb(255, 255, 255)")
    widths = "tables => tables.map(table => table.getBoundingClientRect().right)"
    assert max(page.locator(".report table:visible").evaluate_all(widths)) <= 680


def test_a_what_if_and_an_answer_outlast_a_change_of_page(visit, cast):
    run = actions.start_run(cast.system, cast.editor)
    page = visit(cast.owner, f"/runs/{run.pk}/what-if/")
    page.get_by_role("group", name="Valve").get_by_label("Units").fill("3")
    follow(page, "Result")
    follow(page, "What if")
    expect(page.locator("#effect")).to_contain_text("0.98208")
    follow(page, "Result")
    press(page, "Propose this design")
    fill(page, {"Your answer": "Good to build."})
    press(page, "Save plan")
    expect(page.get_by_text("The plan is saved.")).to_be_visible()
    expect(page.get_by_label("Your answer")).to_have_value("Good to build.")


def test_ticks_outlast_searching_and_sorting_the_design(visit, cast):
    page = visit(cast.editor, f"/runs/{solved(cast, case('hybrid-50')).pk}/")
    names = page.locator("#design tbody th")
    fill(page, {"Find a subsystem or part": "S50"})
    expect(names).to_have_text(["S50"])
    page.get_by_label("Lock S50").check()
    fill(page, {"Find a subsystem or part": "S1"})
    expect(names).to_have_count(11)
    page.locator("#sort-name").click()
    expect(page.locator("#design [aria-sort]")).to_contain_text("Subsystem")
    page.get_by_label("Lock S10").check()
    press(page, "Solve again")
    expect(page.locator("#summary")).to_contain_text("given the locks on S10 and S50")
