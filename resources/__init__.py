"""Data shipped with Bestpage: rulebooks, bonds, the cast, themes, help texts and examples."""
