"""Limits far above real use, so that a wrong file is refused before it can fill the memory."""

FILE_BYTES = 20 * 2**20
UNPACKED_BYTES = 200 * 2**20
ROWS = 500_000
COLUMNS = 1_000
CELLS = 5_000_000
YEARS = 300
EARLIEST_YEAR, LATEST_YEAR = 1700, 2200
OLDEST_AGE = 200
FLEETS = 100
NAME_LENGTH = 100
SMALLEST_VALUE, LARGEST_VALUE = 1e-30, 1e30
