"""Languages, tokens, pronunciations, n-grams, and files on disk. What belongs to one language is a data file."""
