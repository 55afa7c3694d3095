"""Experiments by hand: asking for them, entering their results, and repeats."""
