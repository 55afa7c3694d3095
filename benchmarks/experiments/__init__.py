"""Experiments by hand, and noisy models."""
