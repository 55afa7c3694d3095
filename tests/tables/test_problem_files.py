"""Problem files are decoded as tables are."""

import pytest

from paretolens import load_problem

TEXTS = {
    "p.toml": 'name = "Kühler 20 °C"\n[variables]\nx = { lower = 0, upper = 1 }\n'
    '[objectives]\na = { minimize = "x" }\n',
    "p.py": "from paretolens import Minimize, Problem\n"
    'problem = Problem("Kühler 20 °C", [], [Minimize("a")])\n',
}


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_any_encoding_and_line_end(save, tmp_path, monkeypatch, name, encoding, end):
    monkeypatch.syspath_prepend(tmp_path)  # so that loading leaves nothing on the path
    file = save(TEXTS[name].replace("\n", end).encode(encoding), name)
    assert load_problem(file).name == "Kühler 20 °C"


def test_a_formula_file_copied_from_a_web_page(save):
    text = TEXTS["p.toml"].replace(" = ", "\xa0=\xa0").replace('"x"', "“x”")
    assert load_problem(save(f"```toml\n{text}```\n", "p.toml")).name == "Kühler 20 °C"
