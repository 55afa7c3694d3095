"""The Prefer panel: one module for each way of saying what is preferred."""
