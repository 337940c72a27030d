"""The one grid that every page uses."""
