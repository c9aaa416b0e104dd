"""What every grammar format becomes: elementary trees, with their features and meanings."""
