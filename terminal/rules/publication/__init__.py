"""Waivers and deferrals."""
