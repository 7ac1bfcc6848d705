"""A study's own checks: checks/TABLE.json, in the suite format of Great Expectations."""
