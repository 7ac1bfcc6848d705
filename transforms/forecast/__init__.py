"""Which roads an earthquake will damage: the ground with its error, the chances of damage, and where to bore next."""
