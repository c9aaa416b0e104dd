"""Which intents and fields are active for one utterance, and which are expected (the SpeeData paper)."""
