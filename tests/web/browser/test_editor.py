from playwright.sync_api import expect

from projects.services.systems.saving import create_system
from tests.support.browsing import field, fill, follow, press, save
from tests.support.problems import case


def test_a_stale_edit_is_refused_with_what_changed_and_keeps_what_was_typed(visit, cast):
    mine, theirs = (visit(u, cast.system.get_absolute_url()) for u in (cast.editor, cast.owner))
    for page, values in ((mine, {"Reliability": "0.95"}), (theirs, {"cost": "12"})):
        follow(page, "Edit part P-100")
        fill(page, values)
    save(theirs)
    press(mine, "Save")
    expect(mine.get_by_role("alert")).to_contain_text("Pump › P-100: Use of cost 10 → 12")
    expect(field(mine, "Reliability")).to_have_value("0.95")
    assert cast.system.revisions.count() == 2
    save(mine)
    (part,) = cast.document()["subsystems"][0]["parts"]
    assert (part["reliability"], part["uses"]) == (0.95, {"cost": 12})


def test_only_the_fields_that_apply_are_shown(visit, cast):
    page = visit(cast.editor, cast.system.get_absolute_url())
    follow(page, "Add subsystem")
    expect(field(page, "Subsystem name")).to_be_focused()

    def shown(*labels):
        return [label for label in labels if field(page, label).count()]

    models = (
        "Reliability",
        "MTBF (h)",
        "Duty cycle",
        "Lowest reliability",
        "cost",
        "cost: factor a",
    )
    assert shown(*models) == ["Reliability", "cost"]
    field(page, "Failure model").select_option("range")
    field(page, "cost: law").select_option("power")
    assert shown(*models) == ["Lowest reliability", "cost: factor a"]
    field(page, "Failure model").select_option("mtbf_hours")
    assert shown(*models) == ["MTBF (h)", "Duty cycle", "cost"]
    assert shown("Dormancy α", "Voter factor") == []
    field(page, "Warm standby").check()
    assert shown("Dormancy α", "Voter factor") == ["Dormancy α"]


def test_the_bare_system_follows_the_typing_and_an_error_takes_the_focus(visit, cast):
    page = visit(cast.editor, cast.system.get_absolute_url())
    follow(page, "Edit part P-100")
    fill(page, {"Reliability": "50%"})
    expect(page.locator("#preview")).to_contain_text("reliability 0.4,")
    fill(page, {"Reliability": "50"})
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("did you mean 0.5?")
    expect(field(page, "Reliability")).to_be_focused()


def test_the_table_is_searched_and_arranged_without_loading_a_page(visit, cast):
    system = create_system(cast.project, cast.owner, case("hybrid-50"))
    page = visit(cast.editor, system.get_absolute_url())
    loads = []
    page.on("load", loads.append)
    names = page.locator(".sheet tbody th > a")

    press(page, "Duplicate subsystem S50")
    expect(names).to_have_text(["S50 (copy)"])
    follow(page, "Previous")
    expect(names).to_have_count(50)
    fill(page, {"Find a subsystem or part": "S5"})
    expect(names).to_have_text(["S5", "S50", "S50 (copy)"])
    press(page, "Move subsystem S50 (copy) up")
    expect(names).to_have_text(["S5", "S50 (copy)", "S50"])
    expect(page.get_by_role("button", name="Move subsystem S50 (copy) up")).to_be_focused()
    press(page, "Delete subsystem S5")
    expect(names).to_have_text(["S50 (copy)", "S50"])
    expect(page.locator("#system-heading")).to_contain_text("Revision 4")
    assert loads == []
