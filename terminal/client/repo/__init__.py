"""A repo trader's reading of the market and of their own contracts."""
