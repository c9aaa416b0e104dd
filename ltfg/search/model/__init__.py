"""A trained model: its file, and how each of its parts changes a domain. `ltfg.learning` trains them."""
