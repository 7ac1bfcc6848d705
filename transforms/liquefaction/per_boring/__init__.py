"""From the slices' FL to the figures of a whole boring."""
