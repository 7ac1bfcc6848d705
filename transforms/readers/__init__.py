"""From the bytes of delivered files to typed records."""
