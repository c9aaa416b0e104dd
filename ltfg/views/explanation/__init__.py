"""Why an utterance came out as it did, as plain data for `ltfg.views.drawing`."""
