"""What `ekijo init` writes: the folders, and a study.toml with its comments in the user's language."""
