"""Imports into the desk tools, on top of the shared reader."""
