"""Repo: the book, tickets, credit, collateral and the blotter."""
