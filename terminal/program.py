"""How Bestpage runs itself, from an environment or from a bundle that has no Python."""

import sys
from pathlib import Path

# A child starts here, and not in the user's folder, where another `terminal` could shadow ours.
HOME = Path(__file__).parent.parent


def own_command(*arguments: str) -> list[str]:
    module = [] if getattr(sys, "frozen", False) else ["-m", "terminal"]
    return [sys.executable, *module, *arguments]
