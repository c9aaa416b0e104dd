"""A trained model: its file, and how each of its parts changes a compiled grammar. `ltfg.learning` trains them."""
