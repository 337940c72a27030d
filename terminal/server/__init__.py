"""HTTP in, event feed out."""
