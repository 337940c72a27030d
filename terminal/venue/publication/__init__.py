"""Prints, at once or deferred, and the public feed."""
