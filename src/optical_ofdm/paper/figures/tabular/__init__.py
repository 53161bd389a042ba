"""The text tables, and the files in which they are written."""
