"""The best trade-offs among a set of points. Every objective here is minimised."""
