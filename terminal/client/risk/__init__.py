"""A trader's profit, risk, limits, curves and alerts."""
