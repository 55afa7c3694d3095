"""The hypervolume that a design is expected to add, and its chance of keeping the limits.

M. Emmerich, K. Giannakoglou and B. Naujoks, "Single- and Multiobjective Evolutionary Optimization
Assisted by Gaussian Random Field Metamodels", IEEE Trans. Evol. Comput. 10(4), 421–439 (2006). With
independent objectives it is a sum over the undominated boxes, of a product of one integral for each
objective. Between two levels a warp is taken to be straight.
"""

from collections.abc import Sequence

import numpy as np

from paretolens.arrays import Floats
from paretolens.front.boxes import Boxes
from paretolens.front.scale import Scale
from paretolens.search.experiments.beliefs import Term

Normal = tuple[Floats, Floats]  # the means and standard deviations of some designs, on an axis
_FURTHER_LEVELS = 12  # so that no stretch is too long to be taken as straight
_CERTAIN = 1e-9  # the least standard deviation


def expected_volume(
    boxes: Boxes, scale: Scale, terms: Sequence[Term], beliefs: Sequence[Normal]
) -> Floats:
    """Return for each design how much of the boxes, on `scale`, it is expected to dominate."""
    from scipy.special import ndtr

    product = np.ones((len(boxes.lower), len(beliefs[0][0])))
    if len(product) == 0:
        return product.sum(axis=0)
    for column, (term, (mean, std)) in enumerate(zip(terms, beliefs, strict=True)):
        lower, upper = boxes.lower[:, column], boxes.upper[:, column]
        further = np.linspace(lower.min(), upper.max(), _FURTHER_LEVELS)
        levels = np.unique(np.concatenate((lower, upper, further)))
        places = term.sign * term.place(scale.ideal[column] + scale.span[column] * levels)
        std = np.maximum(std, _CERTAIN)
        z = (places[:, None] - term.sign * mean) / std
        below = std * (z * ndtr(z) + np.exp(-np.minimum(z * z, 1400) / 2) / np.sqrt(2 * np.pi))
        shares = np.diff(below, axis=0) / np.maximum(np.diff(places), 1e-300)[:, None]
        reached = np.zeros_like(below)
        np.cumsum(shares.clip(0, 1) * np.diff(levels)[:, None], axis=0, out=reached[1:])
        product *= reached[levels.searchsorted(upper)] - reached[levels.searchsorted(lower)]
    return product.sum(axis=0)


def log_chance(
    terms: Sequence[Term], beliefs: Sequence[Normal], *, weighted: bool = True
) -> Floats | float:
    """Return the logarithm of each design's chance of keeping all these limits."""
    from scipy.special import log_ndtr

    return sum(
        (term.weight if weighted else 1)
        * log_ndtr(term.sign * (term.place(np.zeros(1)) - mean) / np.hypot(std, term.blur))
        for term, (mean, std) in zip(terms, beliefs, strict=True)
    )
