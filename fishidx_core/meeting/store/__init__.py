"""The database of rooms and automatic saves, and who may see what in it."""
