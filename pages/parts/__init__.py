"""The controls and detail tabs of single pages."""
