"""A release as tables in PostGIS. It needs psycopg, an extra: import it late, where a study asks for it."""
