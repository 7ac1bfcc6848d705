"""Ground values spread from the borings over the map."""
