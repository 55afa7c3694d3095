"""Continuation with equal spacing: V. Pereyra, "Fast computation of equispaced Pareto manifolds
and Pareto fronts for multiobjective optimization problems", Math. Comput. Simul. (2007).
"""
