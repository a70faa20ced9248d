"""Steps that browser tests share."""

from playwright.sync_api import expect

from tests.support.cast import PASSWORD

# Long enough for a machine that is busy with other tests.
expect.set_options(timeout=30_000)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def field(page, label):
    return page.get_by_label(label, exact=True).locator("visible=true")


def fill(page, values):
    for label, value in values.items():
        field(page, label).fill(value)


def save(page):
    press(page, "Save")
    expect(page.get_by_role("dialog")).to_be_hidden()


def create_account(page, name):
    page.locator("[name=username]").fill(name)
    page.locator("[name=password1]").fill(PASSWORD)
    page.locator("[name=password2]").fill(PASSWORD)
    press(page, "Create account")
