"""Stored results: their names, their files, and the replay that judges them."""
