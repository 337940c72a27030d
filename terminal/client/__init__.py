"""A participant's connection to a venue, and its view of the market."""
