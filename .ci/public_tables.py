"""Check the counts of rows and of non-dominated rows that expected.json gives for public tables."""

import argparse
import json
import warnings
from pathlib import Path
from typing import Any

from paretolens import ParetolensError, Study, read_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds expected.json and the files that it lists")
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore", UserWarning)
    cases, wrong = json.loads((folder / "expected.json").read_bytes()), 0
    for case in cases:
        expected = (case["rows"], case["nondominated"])
        try:
            found: object = counts(folder / case["file"], case)
        except ParetolensError as error:
            found = error
        wrong += found != expected
        print(f"{case['file']}: {found}" + ("" if found == expected else f", not {expected}"))
    if wrong or not cases:
        raise SystemExit(f"{wrong} of {len(cases)} public tables were misread.")
    print(f"All {len(cases)} public tables give the expected counts.")


def counts(file: Path, case: dict[str, Any]) -> tuple[int, int | None]:
    if case["nondominated"] is None:
        return len(read_table(file)), None
    study = Study.from_table(file, case["minimize"], case["maximize"])
    return len(study.designs()), len(study.nondominated())


if __name__ == "__main__":
    main()
