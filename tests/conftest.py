import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from tests import readers

# Seeded: every run draws the same examples. HYPOTHESIS_PROFILE=deep draws many more, afresh.
quiet = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=60, **quiet)
settings.register_profile("deep", max_examples=1000, **quiet)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(scope="session")
def missing():
    """Call it when a tool is not installed: that skips the test, but in CI it fails it."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="session")
def browser(missing):
    from playwright.sync_api import sync_playwright

    from tests.browser import chromium

    with sync_playwright() as playwright:
        if not chromium.find(playwright):
            missing("No Chromium or Chrome was found. `make test` installs one.")
        yield chromium.launch(playwright)


@pytest.fixture
def pdflatex(missing):
    """Compile a .tex file, and return the PDF."""
    if not shutil.which("pdflatex"):
        missing("pdflatex is not installed.")
    return readers.compiled
