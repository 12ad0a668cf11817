"""Rooms in which people answer questions about the fish, or rate the candidate models."""
