"""What a venue keeps, in its folder or in PostgreSQL: the journal and the logins."""
