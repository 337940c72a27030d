"""Data shipped with Bestpage: rulebooks, bonds, the cast, themes and examples."""
