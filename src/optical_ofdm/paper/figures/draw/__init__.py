"""One function a figure: `f(tables, **options)` returns a Matplotlib figure."""
