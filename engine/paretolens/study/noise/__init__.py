"""Outputs that are known only through measurements: posteriors, estimates, and their scatter."""
