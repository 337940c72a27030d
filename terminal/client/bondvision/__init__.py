"""Desk tools for BondVision: pricing and auto-quoting for dealers, and the tools of clients."""
