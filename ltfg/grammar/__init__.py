"""Grammars of any format: elementary trees, features, meanings and lists; and compiling and caching them."""
