"""Tells a run when its front has settled."""

from paretolens.study.evidence import weigh
from paretolens.study.log import LogReader
from paretolens.study.runs import Runs
from paretolens.study.snapshot import Snapshot
from paretolens.study.store import Store

_GROWTH = 1.1  # between checks, so that all of them together cost a few times the last
_FEWEST_BETWEEN = 20


class Settling:
    """Checks fall due by the count of designs and never by the clock, so a run is repeatable.

    `log` is the run's own, whose ledger is ahead of the study file.
    """

    def __init__(self, store: Store, runs: Runs, log: LogReader) -> None:
        self._store, self._runs, self._log = store, runs, log
        self._latest: Snapshot | None = None
        self._next = 0
        self._was_settled = True  # so a front that has settled before the run needs one check

    def may_stop(self) -> bool:
        """Make the check that is due, if one is. It takes two in a row, since to stop at the very
        first would be to pick out the lulls.
        """
        if self._log.ledger.length < self._next:
            return False
        was_settled, self._was_settled = self._was_settled, self.is_settled()
        return was_settled and self._was_settled

    def is_settled(self) -> bool:
        count = self._log.ledger.length
        self._next = max(int(count * _GROWTH), count + _FEWEST_BETWEEN)
        self._latest = Snapshot.take(self._log, self._store.get("front_size"), self._latest)
        return weigh(self._latest, self._runs.all()).is_settled
