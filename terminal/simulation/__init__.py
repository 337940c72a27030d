"""The practice market: curves and simulated participants."""
