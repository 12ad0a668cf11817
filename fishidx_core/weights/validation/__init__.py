"""Forecasts of past years from what was known then, and how well they did."""
