"""What the report says of experiments by hand, and of noise."""

import numpy as np

from paretolens import wording
from paretolens.study.experiments.bench import Bench
from paretolens.study.noise.telling import Noise
from paretolens.study.report.record import Record
from paretolens.study.report.tabular import Section
from paretolens.study.views.frames import counts

_MOST = 60  # lines in a list


def sections(record: Record) -> list[Section]:
    snapshot, names = record.snapshot, record.names
    noise, bench = Noise(snapshot, names), Bench(snapshot)
    shown = list(dict.fromkeys([*record.shortlist.ids, *snapshot.front.tolist()]))
    repeated = np.array(shown, dtype=np.int64)[
        counts(snapshot, np.array(shown, dtype=np.int64)) > 1
    ]
    found = [
        Section("sureness", "How sure the values are", "", _sureness(noise)),
        Section(
            "repeats",
            "Repeats",
            "Of the designs on the shortlist and on the front.",
            wording.few(
                [
                    f"{names.of(d)}: {'; '.join(wording.few(noise.measurements(d), 8))}"
                    for d in repeated.tolist()
                ],
                _MOST,
            ),
        ),
        Section(
            "queried",
            "Results that looked wrong",
            "They count as given, and are neither confirmed nor repeated.",
            [f"{names.of(each.design)}: {each.query}" for each in bench.queried()],
        ),
        Section(
            "due",
            "Experiments that are due",
            "",
            wording.few(
                [f"{names.of(e.design)}: {e.settings}. {e.why}" for e in bench.due(_MOST + 1)],
                _MOST,
                "and more",
            ),
        ),
    ]
    return [section for section in found if section.lines]


def _sureness(noise: Noise) -> list[str]:
    snapshot = noise.snapshot
    if noise.is_undeclared:
        return [noise.scatter_in_words, "The front takes every value as exact all the same."]
    if not snapshot.estimates or len(snapshot.front) == 0:
        return []
    if not noise.has_ranges:
        return ["The results are noisy, but too few designs are known to give ranges."]
    made = wording.count(int(counts(snapshot, snapshot.ids).sum()), "measurement")
    return [
        f"The results are noisy, so each value is an estimate from all {made}, and no single one "
        "of them. The true value lies in the range beside it nine times in ten.",
        noise.scatter_in_words,
    ]
