"""From a table of catch rates to the rows that every model is fitted to."""
