"""Site response: how a column of ground shakes on its base."""
