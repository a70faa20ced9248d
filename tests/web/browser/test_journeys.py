"""From the first start, against `ninefold serve` and its real worker."""

import csv
import math
import re
import shlex

import pytest
from playwright.sync_api import expect

from config.variables import BASE_DIR
from solvers.vocabulary import MEASURES
from tests.support.browsing import create_account, field, fill, follow, press, save
from tests.support.cast import PASSWORD
from tests.support.deployments import Embedded

PUMP = "Pompe à eau 水"


@pytest.fixture(scope="module")
def server(tmp_path_factory, browser):
    with Embedded(tmp_path_factory.mktemp("journeys")) as deployment:
        context = browser.new_context()
        page = context.new_page()
        page.goto(deployment.first_account_link())
        create_account(page, "ada")
        expect(page.get_by_role("heading", name="Examples")).to_be_visible()
        expect(page.locator("[data-label=Achieved] a[href^='/runs/']")).to_have_count(len(MEASURES))
        context.close()
        yield deployment


@pytest.fixture
def ada(server, page):
    page.goto(server.url)
    page.locator("[name=login]").fill("ada")
    page.locator("[name=password]").fill(PASSWORD)
    press(page, "Sign in")
    return page


def test_the_example_is_proved_by_a_real_worker(ada):
    follow(ada, "Examples")
    follow(ada, "Hybrid system of 50 subsystems")
    ada.get_by_text("Method and time limit").click()
    expect(ada.get_by_role("radio", name="Identical components")).to_be_disabled()
    press(ada, "Solve")
    ada.wait_for_url("**/runs/*/")
    for text in ("Proved optimal", "0.9863119455", "4,959.939", "682"):
        expect(ada.get_by_role("main")).to_contain_text(text, timeout=90_000)


def test_doubtful_data_give_a_confidence_and_a_table_for_suppliers(ada):
    follow(ada, "Examples")
    follow(ada, "Weather buoy")
    press(ada, "Solve")
    main = ada.get_by_role("main")
    expect(main).to_contain_text("Proved optimal", timeout=90_000)
    follow(ada, "Sensitivity")
    expect(main).to_contain_text("Chance of meeting the target", timeout=90_000)
    follow(ada, "Targets")
    press(ada, "Split the target")
    with ada.expect_download(timeout=90_000) as download:
        main.get_by_role("link", name="CSV").click()
    rows = list(csv.reader(download.value.path().read_text("utf-8-sig").splitlines()))[1:6]
    assert math.prod(1 - float(row[6]) for row in rows) == pytest.approx(0.98, rel=1e-9)


def test_the_tutorial_is_true(ada, server):
    """Its bold words are what is pressed or filled, its code is typed, and its italics are seen."""
    text, done = " ".join((BASE_DIR / "docs/tutorial.md").read_text("utf-8").split()), []

    def take(act, *names):
        for name in names:
            done.append(name)
            act(ada, name)

    def enter(label, value):
        done.extend([label, value])
        field(ada, label).last.fill(value)

    def see(*words):
        take(lambda page, word: expect(page.get_by_role("main")).to_contain_text(word), *words)

    def edit_goal_and_solve(label, value, goal=None):
        take(follow, "Inputs", "Edit goal and limits")
        if goal:
            done.extend(["Goal", goal])
            field(ada, "Goal").select_option(label=goal)
        enter(label, value)
        take(lambda page, _: save(page), "Save")
        take(press, "Solve")

    follow(ada, "Help")
    with ada.expect_download() as download:
        follow(ada, "cooling-skid.csv")
    download.value.save_as(sheet := server.folder / download.value.suggested_filename)
    take(follow, "Home", "New project")
    enter("Name", "Plant")
    take(press, "Create project")
    take(follow, "Import")
    take(lambda page, label: field(page, label).set_input_files(sheet), "Choose a file")
    take(press, "Preview")
    ada.wait_for_url(re.compile("upload="))  # Until its scripts have run
    take(lambda page, label: field(page, label).click(), "Hours")
    expect(field(ada, "Hours")).to_be_hidden()
    done.extend(["TBD", "520"])
    ada.locator("input[value=TBD]:visible").fill("520")
    enter("System name", "Cooling skid")
    enter("Mission time (hours)", "8760")
    enter("Limit on cost", "25000")
    take(press, "Import")
    see("32.94%")
    take(press, "Solve")
    see("Proved optimal", "92.3%", "42.1%")
    take(follow, "Trade-off")
    see("45 efficient designs")
    edit_goal_and_solve(
        "Target reliability", "97%", "The least of one resource that meets a target"
    )
    see("Infeasible", "needs cost 27,120")
    edit_goal_and_solve("Limit on cost", "28000")
    see("27,120", "97.3%")
    take(press, "Propose this design", "Approve")
    see("Approved")
    take(follow, "Open the full result", "Report")
    expect(ada.locator("body")).to_contain_text("Approved")

    prose, command, _ = text.split("```")
    assert done == [marked[1] for marked in re.findall(r"(\*\*|\*|`)(.+?)\1", prose)]
    assert "27,120" in server.command(*shlex.split(command)[2:]).stdout


def test_one_builds_and_solves_a_system_and_another_approves_it(ada, new_page):
    follow(ada, "New project")
    fill(ada, {"Name": "Waterworks"})
    press(ada, "Create project")
    follow(ada, "People")
    press(ada, "Create invitation link")
    ben = new_page()
    ben.goto(field(ada, "Invitation link").input_value())
    create_account(ben, "ben")

    follow(ben, "New system")
    fill(ben, {"Name": "Intake"})
    press(ben, "Create system")
    press(ben, "Solve")
    expect(ben.locator("#solve")).to_contain_text("needs at least one subsystem")
    for name, reliability, cost in [(PUMP, "90%", "10"), ("Valve", "0,8", "5")]:
        follow(ben, "Add subsystem")
        fill(ben, {"Subsystem name": name, "Reliability": reliability, "cost": cost})
        save(ben)
    expect(ben.locator("#bare")).to_contain_text("0.72")
    follow(ben, "Edit goal and limits")
    fill(ben, {"Limit on cost": "30"})
    save(ben)
    press(ben, "Solve")
    expect(ben.get_by_role("main")).to_contain_text("0.9504", timeout=90_000)
    press(ben, "Propose this design")
    expect(ben.get_by_role("button", name="Withdraw proposal")).to_be_visible()
    expect(ben.get_by_role("button", name="Approve")).to_have_count(0)

    follow(ada, "Home")
    follow(ada.locator("#waiting"), "Intake")
    fill(ada, {"Add a comment": "Is one valve type enough?"})
    press(ada, "Comment")
    expect(ada.locator("#comments .feed")).to_contain_text("Is one valve type enough?")
    fill(ada, {"Your answer": "Good to build."})
    press(ada, "Approve")
    expect(ada.locator("#system-heading")).to_contain_text("Approved")

    follow(ben, "Inputs")
    follow(ben, f"Edit part {PUMP}")
    fill(ben, {"cost": "11"})
    save(ben)
    expect(ben.locator("#system-heading")).to_contain_text("Changed since")
    expect(ben.locator("#solve")).to_contain_text("Out of date")
