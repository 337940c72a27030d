"""Runs drills at the venue: scripts the market, follows the trainee, and marks the result."""
