"""A flow's dealings with Prefect's server: finding or starting one, tasks, logs, artifacts, missed nights."""
