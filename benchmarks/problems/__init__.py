"""Problems whose true fronts are known. Only benchmarks and tests may see those fronts."""
