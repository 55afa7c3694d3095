"""The one gate to a model: it counts, never pays twice, and turns errors into failed designs."""
