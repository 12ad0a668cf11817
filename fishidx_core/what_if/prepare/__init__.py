"""From tables by age, or one file, to a checked stock."""
