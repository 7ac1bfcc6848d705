"""Running and querying a study from Python. The two are apart, so that a query does not load the pipeline."""
