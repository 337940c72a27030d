"""What a venue keeps in its folder: the journal and the logins."""
