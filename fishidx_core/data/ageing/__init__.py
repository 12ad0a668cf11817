"""From single fish and lengths to numbers at age: tallies, age-length keys and effective sample sizes."""
