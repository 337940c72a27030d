"""Commands, records and refusals: the one vocabulary of terminal and venue."""
