"""Looking after a store: verify, repair, prune, and compare releases."""
