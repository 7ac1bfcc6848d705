"""study.toml, checked."""
