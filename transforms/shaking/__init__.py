"""How hard each place is shaken: by a setting, a strong-motion record or a mesh."""
