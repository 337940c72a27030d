"""Who may be a member, and what the operator may enter in the register."""
