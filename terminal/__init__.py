"""Everything in Bestpage that is not Qt."""
