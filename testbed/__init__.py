"""What the tests and the benchmarks share: simulated stocks, the reference data and a browser to drive."""
