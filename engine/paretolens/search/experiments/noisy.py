"""The automatic method for a noisy model: it goes by posteriors throughout, never by a draw.

Most of a batch is of most expected improvement, and some of it repeats the designs whose standing
is in doubt. The last batch lies along the predicted front, since only what has been evaluated can
be shown.
"""

import numpy as np

from paretolens.arrays import Floats
from paretolens.evaluation.batch import Results
from paretolens.front.outliers import capped
from paretolens.search.experiments.beliefs import Beliefs, Term, failure_of
from paretolens.search.experiments.candidates import varied
from paretolens.search.experiments.choosing import Chooser, Wishes
from paretolens.search.experiments.doubt import in_doubt
from paretolens.search.experiments.plan import fewest_results
from paretolens.search.protocol import Brief, Guidance, Search, constrained, revision_of
from paretolens.search.sampling import fill_with_new, keep_new
from paretolens.surrogates.effort import one_thread
from paretolens.surrogates.measured import Measured, Tuning
from paretolens.surrogates.posterior import Posterior, tune

_SAMPLE, _LARGEST_SAMPLE = 0.1, 300  # a share of the budget, and designs
_BATCH, _GROWTH = 4, 0.18  # the least batch, and its share of the evaluations so far
_MOST_CHOSEN = 64  # designs of a batch; the others are variations of these
_REPEATS = 0.1  # of a batch
_LAST = 0.12  # of the budget, for the predicted front
_SIGNAL = 3.0  # standard deviations of the noise, by which some estimates must differ
_RETUNING = 1.5  # growth in the draws, from one tuning to the next
_MOST_LIMITS, _MOST_FAILURES = 8, 300  # that are learnt: limits, and designs of either outcome


class NoisySearch(Search):
    def __init__(self, brief: Brief, draws: Results) -> None:
        self.doing = "Trying designs from all over, to get a first picture."
        self._brief, self._draws, self._count = brief, draws, len(brief.known)
        self._failed = brief.known.X[np.isinf(brief.known.violation)]
        self._last = min(brief.front_size, int(_LAST * brief.budget))
        self._beliefs: Beliefs | None = None  # as of the last batch; they may lack its repeats
        self._tunings: dict[tuple[int | None, int], Tuning] = {}
        self._tuned_at = 0
        self._owed = 0.0  # repeats
        self._is_exhausted = False

    def ask(self, most: int) -> Floats:
        brief, space = self._brief, self._brief.space
        sample = np.clip(_SAMPLE * brief.budget, 2 * fewest_results(space), _LARGEST_SAMPLE)
        wanted, X = min(most, int(sample) - self._count), self._draws.X[:0]
        if wanted <= 0:
            wanted = max(_BATCH, int(_GROWTH * self._count))
            is_last = most <= 1.5 * self._last
            wanted = most if is_last else min(wanted, most - self._last)
            if len(np.unique(self._draws.ids)) >= fewest_results(space):
                with one_thread():
                    X = self._propose(wanted, is_last=is_last)
        X = fill_with_new(brief, X, wanted if len(X) == 0 else len(X))
        self._is_exhausted = len(X) == 0
        self._owed += _REPEATS * len(X) + (wanted - len(X))
        return X if len(X) else self._draws.X[:1]  # which is free, and keeps the repeats going

    def tell(self, results: Results) -> None:
        self._beliefs = None
        self.tell_again(results[~np.isin(results.ids, self._draws.ids)])

    def again(self, most: int) -> Results | None:
        count = min(int(self._owed), most)
        if count == 0 or len(self._draws) == 0:
            return None
        self._owed -= count
        designs = self._draws[np.unique(self._draws.ids, return_index=True)[1]]
        if len(designs) < fewest_results(self._brief.space):
            return designs[:count]
        is_exhausted = self._is_exhausted
        with one_thread():
            beliefs = self._learn()
            objectives, limits = (
                beliefs.spreads(of, designs.X) for of in (beliefs.objectives, beliefs.limits)
            )
        if is_exhausted:
            self._beliefs, self.doing = None, "Measuring again the designs that are in doubt."
        return designs[in_doubt(*objectives, *limits, fewest=2 * is_exhausted)[:count]]

    def tell_again(self, results: Results) -> None:
        has_failed = np.isinf(results.violation)
        self._draws += results[~has_failed]
        self._failed = np.vstack((self._failed, results.X[has_failed]))
        self._count += len(results)

    def _propose(self, wanted: int, *, is_last: bool) -> Floats:
        brief, measured = self._brief, np.unique(self._draws.X, axis=0)
        if not is_last and self._sees_only_noise(measured):
            self.doing = "Trying designs from all over, since the results show little but noise."
            self._tuned_at = 0
            return measured[:0]
        wishes = Wishes(lambda X: X[brief.is_new(X)], brief.guidance())
        chooser = Chooser(self._learn(), measured, measured[:0], wishes, brief.rng)
        self.doing = "Predicting which designs will improve the front, through the noise."
        X = chooser.along_front(wanted) if is_last else measured[:0]
        chosen = chooser.choose(min(wanted - len(X), _MOST_CHOSEN))
        X = keep_new(
            brief, X, np.array([each.x for each in chosen]).reshape(len(chosen), X.shape[1])
        )
        if 0 < len(X) < wanted:
            X = keep_new(
                brief, X, varied(brief.rng.permutation(X), brief.space, 2 * wanted, brief.rng)
            )
        return X[:wanted]

    def _sees_only_noise(self, X: Floats) -> bool:
        """On a plateau the posterior is sure that nothing is to be gained, and would stay put."""
        for term in self._learn().objectives:
            mean = term.posterior.belief(X)[0]
            if np.ptp(mean) > _SIGNAL * np.sqrt(np.median(term.posterior.noise(mean))):
                return False
        return self._brief.space.size > self._count

    def _learn(self) -> Beliefs:
        self._beliefs = self._beliefs or self._fit(self._brief.guidance())
        return self._beliefs

    def _fit(self, guidance: Guidance | None) -> Beliefs:
        space, draws = self._brief.space, constrained(self._draws, guidance)
        broken = (draws.G > 0).sum(axis=0)
        limits = np.argsort(-broken, kind="stable")[: min(_MOST_LIMITS, np.count_nonzero(broken))]
        Y = capped(np.hstack((draws.F, draws.G[:, limits])).clip(-1e100, 1e100))
        designs = Measured.of(draws.X, Y[:, 0])
        if len(draws) >= _RETUNING * self._tuned_at:
            self._tunings, self._tuned_at = {}, len(draws)
        count, terms = draws.F.shape[1], []
        for column, y in zip([*range(count), *(count + limits).tolist()], Y.T, strict=True):
            measured, key = Measured(designs.X, designs.rows, y), (revision_of(guidance), column)
            if key not in self._tunings:
                self._tunings[key] = tune(space, measured, noisy=True)
            terms.append(Term(Posterior(space, measured, self._tunings[key], noisy=True)))
        step = 1 + (len(draws) + len(self._failed)) // (2 * _MOST_FAILURES)
        failure = failure_of(space, draws.X[::step], self._failed[::step])
        return Beliefs(space, terms[:count], terms[count:], failure)
