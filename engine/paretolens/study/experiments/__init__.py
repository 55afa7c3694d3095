"""Experiments by hand: suggesting them, the lab sheet, and taking in what was measured."""
