"""Limits far above real use, so that a wrong file is refused before it can fill the memory."""

FILE_BYTES = 20 * 2**20
UNPACKED_BYTES = 200 * 2**20
FILES = 2_000
ROWS = 500_000
COLUMNS = 1_000
CELLS = 5_000_000
SHEET_AREA = 6_000_000
"""Rows times columns, up to a sheet's furthest cell."""
YEARS = 300
EARLIEST_YEAR, LATEST_YEAR = 1700, 2200
OLDEST_AGE = 200
LONGEST = 20_000
FLEETS = 100
KEYS = 1_000
NAME_LENGTH = 100
SMALLEST_VALUE, LARGEST_VALUE = 1e-30, 1e30

# What the methods can serve in seconds. They apply to files, and not to saved work, which may predate them.
FLEET_YEARS = 10_000
"""Fleets or indices, times the years that they span."""
TABLE_VALUES, VALUES_OF_AGES = 100_000, 300_000

TOO_MANY_ROWS = f"The file has more than {ROWS:,} rows, the limit."
TOO_MANY_CELLS = f"The file has more than {CELLS:,} cells, the limit."
TOO_MANY_VALUES = f"The file has more than {ROWS:,} values, the limit."
