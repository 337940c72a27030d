"""Cancellations, market controls, the operator's acts, notices and messages."""
