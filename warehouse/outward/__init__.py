"""Copies of the current release outside the study: tables in PostGIS, and Parquet files on S3 or in a folder."""
