"""Fixed curves, fitted by fleet-weighted regression in every window of years at once."""
