"""What a venue takes from a file."""
