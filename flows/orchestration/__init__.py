"""A flow's dealings with Prefect's server: finding or starting one, artifacts, missed nights."""
