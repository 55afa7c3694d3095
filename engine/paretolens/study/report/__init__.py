"""The decision report: one HTML file with no scripts, which opens offline and prints well."""
