"""From bytes to grids of text: encodings, delimiters, workbooks and Lowestoft files."""
