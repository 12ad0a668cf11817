"""The pages that phones get, and their pictures."""
