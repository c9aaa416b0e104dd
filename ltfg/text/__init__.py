"""Text as people write it and say it. What belongs to one language is a data file here."""
