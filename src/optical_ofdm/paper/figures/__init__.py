"""The figures and text tables. They are drawn from result tables, and compute nothing."""
