import itertools

import pytest
from playwright.sync_api import sync_playwright

from paretolens import Study, load_problem
from tests.browser.driver import Server, Tab, launch, new_profile

_NUMBERS = itertools.count()


@pytest.fixture(scope="session")
def profile():
    """Tests share its caches, which makes each page open sooner."""
    with sync_playwright() as playwright:
        yield new_profile(launch(playwright))


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("workspace")) as running:
        yield running


@pytest.fixture
def tab(profile):
    opened = Tab(profile)
    yield opened
    faults = list(opened.faults)
    opened.page.close()
    assert faults == []


@pytest.fixture
def visit(server, tab):
    """Make a study in the server's workspace, from a problem or a table, and open its page."""

    def make(source, budget=0, below="hidden", **objectives):
        path = server.workspace / f"study-{next(_NUMBERS)}.study"
        if objectives:
            study = Study.from_table(source, path=path, **objectives)
        else:
            study = Study(load_problem(source) if isinstance(source, str) else source, path)
        if budget:
            study.run("nsga2", budget=budget, seed=1)
        tab.open(f"{server.address}/study/{path.stem}", below)
        return study

    return make
