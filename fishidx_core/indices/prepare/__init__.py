"""From a checked table to the series that is combined."""
