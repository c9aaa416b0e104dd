"""From elementary trees to LIG rules, and to the lexicon that activates them."""
