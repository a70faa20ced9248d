import pytest

from tests.support.cast import signed_in


@pytest.fixture
def visit(new_page, live_server, transactional_db):
    """Open a path in a browser of its own, signed in as `user`."""

    def open_as(user, path, **options):
        page = new_page(base_url=live_server.url, **options)
        if user:
            session = signed_in(user).cookies["sessionid"].value
            page.context.add_cookies(
                [{"name": "sessionid", "value": session, "url": live_server.url}]
            )
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(path)
        return page

    return open_as
