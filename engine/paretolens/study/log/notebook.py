"""What is written down with experiments by hand, beside their values (docs/study-files.md)."""

from dataclasses import dataclass, replace
from typing import Any

from paretolens.evaluation.batch import Batch

# These travel among a chunk's outputs.
NUMBER, WHY, QUERY = "paretolens_number", "paretolens_why", "paretolens_query"


@dataclass(frozen=True)
class Request:
    """An experiment that is due: the measurement `number` of a design, and why it is wanted."""

    design: int
    number: int = 1
    why: str = ""


def apart(batch: Batch) -> tuple[Batch, dict[str, list[Any]]]:
    """Return a batch with its outputs alone, and what was written beside them."""
    beside = {n: batch.outputs[n].tolist() for n in (NUMBER, WHY, QUERY) if n in batch.outputs}
    outputs = {name: values for name, values in batch.outputs.items() if name not in beside}
    return replace(batch, outputs=outputs), beside


def without(requests: tuple[Request, ...], met: dict[int, int | None]) -> tuple[Request, ...]:
    """Drop the request for each design's measurement, or for its next one if that is None."""
    left, kept = dict(met), []
    for request in requests:
        if left.get(request.design, 0) in (request.number, None):
            del left[request.design]
        else:
            kept.append(request)
    return tuple(kept)
