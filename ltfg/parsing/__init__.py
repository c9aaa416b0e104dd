"""From what a recognizer heard to a decision: lexical analysis, search, meanings, ranking."""
