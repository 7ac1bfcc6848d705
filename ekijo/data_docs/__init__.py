"""The Data Docs of Great Expectations for a release, as pages that load nothing."""
