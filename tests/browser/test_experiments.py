"""Experiments by hand, from the first suggestion to a repeat."""

from playwright.sync_api import expect

from paretolens import Study
from tests.browser import access

PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
  document.activeElement.dispatchEvent(event);
}"""


def test_results_are_pretended_pasted_and_sent_back_in_a_sheet(server, tab, tmp_path):
    page = tab.page
    tab.remember("coupling-reaction", "hidden")
    page.goto(f"{server.address}/start")
    page.get_by_text("Coupling reaction").click()
    tab.ready().type("How many experiments", 8).press("Suggest experiments")
    tab.press("Pretend to measure").type("How many experiments", 3).press("Suggest experiments")
    tab.shows("#due", "Expected: Yield")
    study = Study.open(server.workspace / "coupling-reaction.study")

    tab.press("Enter results…")
    page.get_by_label("Yield of Design 8").focus()
    page.evaluate(PASTE, "41,5\t2\r\n7120\t2\r\n")
    tab.rest().press("Cancel").press("Enter results…")
    expect(page.get_by_label("Yield of Design 9")).to_have_value("7120")
    access.check(tab)
    tab.press("Save").press("OK")
    tab.shows("#due", "Design 9: Yield is 7,120 %")
    assert study.designs()["yield"][[8, 9]].tolist() == [41.5, 7120]

    head, row = tab.download("as CSV").read_text("utf-8-sig").splitlines()
    (tmp_path / "back.csv").write_text(f"{head}\n{row.replace(',,,', ',33,2.5,', 1)}\n", "utf-8")
    page.locator("#lab-sheet input").set_input_files(tmp_path / "back.csv")
    tab.shows("#due", "None is due")
    assert study.designs()["yield"][10] == 33

    assert tab.plot("plot.data.some(trace => trace.error_x?.array.length)")
    tab.press("Measure this one again").shows("#due", "A repeat.")
