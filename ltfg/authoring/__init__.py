"""An author's tools: check, test, generate and export a grammar."""
