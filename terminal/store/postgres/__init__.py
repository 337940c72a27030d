"""The store in PostgreSQL, which a leader and its standbys share. Only this imports psycopg."""
