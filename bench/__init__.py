"""Scripts behind the figures in the docs. Run each from the top folder, as `python -m bench.NAME`."""
