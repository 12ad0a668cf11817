"""Forward validation, and the analysis done again on other terms."""
