"""The stages of the surfaces: planned for the whole study, read a tile at a time, and put together."""
