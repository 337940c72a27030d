"""Rulebooks, phases and permissions, shared by the venue and the window."""
