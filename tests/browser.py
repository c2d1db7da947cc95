"""Open a page in headless Chromium, which may reach nothing but this machine's loopback."""

import contextlib
import shutil
from urllib.parse import urlsplit

import pytest

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-domain-reliability",
    "--disable-gpu",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    # Covers what the browser asks for on its own account, which no page route sees.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost, EXCLUDE ::1",
]


@contextlib.contextmanager
def open_page(url, *, width=1280, height=900):
    """Yield a Playwright page at `url`, with three lists added to it.

    `page.requested` has every address asked for (data URIs aside), `page.blocked` those that were
    aborted for not being local, and `page.errors` script errors and the console's error messages.
    """
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("needs chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_FLAGS)
        try:
            context = browser.new_context(
                viewport={"width": width, "height": height}, service_workers="block"
            )
            page = context.new_page()
            page.requested, page.blocked, page.errors = [], [], []

            def gate(route):
                address = route.request.url
                page.requested.append(address)
                parts = urlsplit(address)
                if parts.scheme in ("file", "data", "blob") or parts.hostname in _LOOPBACK:
                    route.continue_()
                else:
                    page.blocked.append(address)
                    route.abort()

            def note(message):
                if message.type == "error":
                    page.errors.append(message.text)

            context.route("**/*", gate)
            page.on("pageerror", lambda error: page.errors.append(str(error)))
            page.on("console", note)
            page.goto(url)
            yield page
        finally:
            browser.close()
