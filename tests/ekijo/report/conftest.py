import shutil
from contextlib import contextmanager

import pytest

from benchmarks.report import chromium
from ekijo.report.page import write_report


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("no browser: install Debian's chromium")
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser, tmp_path):
    """Opens the report of a connection. Any console message, error or request fails the test, unless to `server`."""

    @contextmanager
    def open_report(connection, lang="en", width=1280, server=None):
        path, trouble = tmp_path / "report.html", []
        write_report(connection, path, lang)
        allowed = tuple(filter(None, (path.as_uri(), "data:", server)))
        with browser.new_context(viewport={"width": width, "height": 900}, offline=not server) as context:
            page = context.new_page()
            page.set_default_timeout(60_000)
            page.on("console", lambda said: (server and server in said.location["url"]) or trouble.append(said.text))
            page.on("pageerror", lambda error: trouble.append(error.stack))
            page.on("request", lambda request: request.url.startswith(allowed) or trouble.append(request.url[:80]))
            page.goto(path.as_uri())
            page.wait_for_selector("body.ready")
            yield page
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert trouble == []

    return open_report
