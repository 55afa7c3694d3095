"""An account of computing, kept by counting operations and not time, so that a seed repeats."""

import functools
from contextlib import AbstractContextManager
from typing import Any


class Effort:
    """`spent` is in nominal seconds: about what one core of an ordinary machine would take."""

    def __init__(self) -> None:
        self.spent = 0.0

    def factorise(self, designs: int, times: float = 1) -> None:
        self.spent += times * (2e-4 + 2e-8 * designs**2 + 4e-11 * designs**3)

    def predict(self, points: int, designs: int) -> None:
        self.spent += 1e-4 + points * designs * (1.5e-8 + 3e-11 * designs)

    def breed(self, children: int) -> None:
        self.spent += 1e-3 + 5e-6 * children

    def choose(self, designs: int) -> None:
        self.spent += 8e-3 + 2e-4 * designs


def one_thread() -> AbstractContextManager[Any]:
    """On matrices this small, threads cost more than they save, and they would change the sums."""
    return _threads().limit(limits=1, user_api="blas")


@functools.cache
def _threads() -> Any:
    import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, which must be loaded by now)
    from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]

    return ThreadpoolController()
