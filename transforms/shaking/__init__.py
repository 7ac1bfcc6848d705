"""How hard each place is shaken: by a setting, a fault, strong-motion records, a grid or a mesh."""
