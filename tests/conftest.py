"""Fixtures for what lies outside the test's process: a browser, servers, a running portal."""

import gc
import os
import shutil

import pytest
from django.conf import settings
from django.test.testcases import QuietWSGIRequestHandler

from config.heap import lasting
from projects.services.accounts import throttle
from tests.support.servers import PostgresServer, RedisServer, postgres_folder

pytest_plugins = ["tests.support.cast"]

DATABASE_FIXTURES = {"db", "transactional_db", "live_server"}
# Files with few tests that are long. Started last, they would leave the other cores idle.
LONG_TESTS = ("tests/processes/", "tests/releases/", "tests/web/browser/", "tests/api/test_schema")
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
]


def require(found, name):
    """Skip for want of a program, except in CI, where every test must run."""
    if not found:
        reason = f"{name} is not installed"
        if os.environ.get("TEST_REQUIRE_ALL"):
            pytest.fail(reason)
        pytest.skip(reason)
    return found


def pytest_configure(config):
    # The live server writes a reply in pieces, and would wait 40 ms for an ACK between them.
    QuietWSGIRequestHandler.disable_nagle_algorithm = True
    config.addinivalue_line("markers", "browser: drives Chromium (set by the fixture)")
    config.addinivalue_line("markers", "database: uses the test database (set by the fixture)")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        if DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Without this, an eighth of the tests' time goes on searching for garbage."""
    gc.set_threshold(5000)
    with lasting():
        return (yield)


@pytest.hookimpl(trylast=True, specname="pytest_collection_modifyitems")
def pytest_start_long_tests_first(items):
    items.sort(key=lambda item: not item.nodeid.startswith(LONG_TESTS))


@pytest.fixture(scope="session")
def postgres_server():
    require(postgres_folder(), "PostgreSQL")
    with PostgresServer(settings.OWN_POSTGRES_PORT) as server:
        yield server


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request, django_db_modify_db_settings_parallel_suffix):
    if settings.OWN_POSTGRES_PORT:
        request.getfixturevalue("postgres_server")


@pytest.fixture
def redis_server():
    require(shutil.which("redis-server"), "Redis")
    with RedisServer() as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    path = require(next(filter(None, map(shutil.which, names)), None), "Chromium")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django takes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture
def new_page(browser):
    """Open pages that share no cookies. A script error or a policy violation fails the test."""
    contexts, errors = [], []

    def note_violation(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    def open_page(**options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", note_violation)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def no_worker(settings):
    """Runs stay queued, where they would otherwise be solved at once in the test's process."""
    settings.CELERY_TASK_ALWAYS_EAGER = False


@pytest.fixture(autouse=True)
def no_permits_left_over():
    throttle.forget_permits()
