"""How trades add up to positions and profit."""
