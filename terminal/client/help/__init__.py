"""What the terminal teaches by itself: the rule behind a refusal, the glossary and the tour."""
