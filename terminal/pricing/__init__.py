"""Calendars and bond arithmetic."""
