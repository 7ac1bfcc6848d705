"""From the inbox to the raw store and the ledger."""
