"""From boring logs to soil classes, properties and stresses."""
