"""Pure functions: bytes or frames in, frames out. Internal."""
