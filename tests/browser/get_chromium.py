"""Make sure that there is a Chromium for the browser tests: find one, install one, or say how."""

import os
import shutil
import subprocess
import sys

from playwright.sync_api import sync_playwright

from tests.browser.driver import NO_CHROMIUM, find_chromium


def installers():
    if os.environ.get("PARETOLENS_CHROMIUM"):
        return
    if shutil.which("apt-get") and os.geteuid() == 0:
        yield ["sh", "-c", "apt-get update -qq && apt-get install -y -qq chromium"]
    yield [sys.executable, "-m", "playwright", "install", "chromium"]


if __name__ == "__main__":
    with sync_playwright() as playwright:
        for command in installers():
            if not find_chromium(playwright):
                subprocess.run(command, check=False)
        found = find_chromium(playwright)
    sys.exit(0 if found else NO_CHROMIUM)
