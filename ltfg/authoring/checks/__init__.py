"""All the problems of a grammar at once."""
