"""Take the pictures of the README and the manual."""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from paretolens import Study, load_problem
from tests.browser.driver import Server, Tab, launch, new_profile

PICTURES = Path(__file__).parents[2] / "docs" / "pictures"


def main():
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        study = Study(load_problem("crashworthiness"), Path(folder) / "crash.study")
        study.run(budget=2000, seed=1)
        with Server(folder) as server:
            walk(Tab(new_profile(launch(playwright))).open(f"{server.address}/study/crash"), study)
            second_walk(Tab(new_profile(launch(playwright))), server)
            third_walk(Tab(new_profile(launch(playwright))), server)


def picture(tab, name):
    tab.page.mouse.move(0, 0)
    tab.rest().page.screenshot(path=PICTURES / f"{name}.png", animations="disabled")


def second_walk(tab, server):
    tab.page.goto(f"{server.address}/start")
    tab.page.get_by_text("suppliers.csv").click()
    tab.page.click("#confirm")
    tab.ready().choose("way", "Rank")
    tab.page.locator("#rank-list .handle", has_text="Larkspur").press("End")
    tab.rest().press("Use this order").page.get_by_text("Why this one?").click()
    picture(tab, "suppliers")


def third_walk(tab, server):
    tab.page.goto(f"{server.address}/start")
    tab.page.get_by_text("Coupling reaction").click()
    tab.ready().type("How many experiments", 8)
    for _ in range(3):
        tab.press("Suggest experiments").press("Pretend to measure")
    tab.type("How many experiments", 3).press("Suggest experiments")
    tab.page.locator(".mantine-Notification-root").last.wait_for(state="detached")
    picture(tab, "experiments")


def walk(tab, study):
    page = tab.page
    tab.press("☆ Star")
    picture(tab, "workspace")

    designs = study.designs()
    burden = (designs.weight - 1660) / 30 + designs.acceleration / 2.5 + designs.intrusion / 0.15
    tab.choose("way", "Pick")
    for number in (1, 2):
        tab.shows("#asking", f"Question {number}")
        shown = page.evaluate("paretolens.get('question', 'data').ids")
        tab.press(f"Prefer {'ABCDE'[burden[shown].argmin()]}")
    tab.shows("#asking", "Question 3")
    picture(tab, "prefer")

    recommended = study.recommend().name
    tab.choose("view", "2D").press("Undo").press("Undo")
    tab.side("Understand")
    page.locator("#rules .rule").first.click()
    picture(tab, "explain")

    study.star(recommended, "Recommended", "Fits our picks best.")
    study.star(study.front().index[0], "Lightest")
    study.baseline = study.evaluate({v.name: 2 for v in study.problem.variables}).name
    tab.press("← All rules").reload().side("Shortlist").press("Compare side by side")
    picture(tab, "shortlist")
    assert tab.faults == []


if __name__ == "__main__":
    main()
