"""Readers of recognizers' output. `recognition.py` is the way in, and `table.py` lists the formats."""
