"""Choose the next few designs when each is costly or noisy: Bayesian optimisation in batches.

The first are a space-filling `plan`. After that, `beliefs` holds a posterior of each output, and
`choosing` takes from the `candidates` those of most expected `improvement`.

In this folder, a constant without a reason beside it was set by trial on the tuning problems of
benchmarks.experiments.
"""
