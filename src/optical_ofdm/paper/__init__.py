"""This one paper: its tables, figures, claims and report."""
