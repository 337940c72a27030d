"""Reads and checks drills, and says who may run a class."""
