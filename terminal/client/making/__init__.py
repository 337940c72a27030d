"""The market maker's tools: the quote sheet, its protection, and its commitments."""
