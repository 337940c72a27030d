"""The rules of registration and mid-price crossing, shared by the venue and the window."""
