"""Which segments each record of damage, restriction or pavement belongs to."""
