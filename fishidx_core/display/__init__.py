"""The result types, and the style of figures, tables and sentences."""
