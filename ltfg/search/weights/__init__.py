"""The log-linear model that ranks both sentences and tags: its features and its weights."""
