"""Write the sample tables from short runs of two examples: python data/tables/make.py"""

from pathlib import Path

import pandas as pd

from paretolens import NSGA2, Study, load_problem

HERE = Path(__file__).parent
BEAM_COLUMNS = {
    "weld_thickness": "Weld thickness (in)",
    "weld_length": "Weld length (in)",
    "bar_height": "Bar height (in)",
    "bar_width": "Bar width (in)",
    "cost": "Cost",
    "deflection": "Deflection (in)",
    "shear_stress": "Shear stress <= 13600 (psi)",
}


def main() -> None:
    beams = designs("welded-beam", 700).iloc[400:]
    # The table shows one limit, so it leaves out the designs that break another.
    beams = beams[beams.reason.str.fullmatch("(shear.stress[^;]*)?", case=False)]
    beams = beams[list(BEAM_COLUMNS)].rename(columns=BEAM_COLUMNS)
    (HERE / "welded-beams.csv").write_text(as_text(beams, "B"), encoding="utf-8")

    tests = designs("crashworthiness", 300).drop(columns=["status", "reason"])
    tests.columns = [name.replace("_", " ").capitalize() for name in tests.columns]
    names, rows = as_text(tests, "T", sep=";", decimal=",").split("\n", 1)
    directions = ";" * 6 + "minimize;minimize;minimize"
    (HERE / "crash-tests.csv").write_text(f"{names}\n{directions}\n{rows}", encoding="utf-8")


def designs(example: str, budget: int) -> pd.DataFrame:
    study = Study(load_problem(example))
    study.run(NSGA2(population=40), budget=budget, seed=1)
    return study.designs()


def as_text(table: pd.DataFrame, letter: str, **style: str) -> str:
    table.insert(0, "Name", [f"{letter}-{number:03}" for number in range(len(table))])
    return table.to_csv(index=False, float_format="%.5g", lineterminator="\n", **style)


if __name__ == "__main__":
    main()
