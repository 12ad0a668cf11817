"""From a table to the sample and the age groups that are fitted."""
