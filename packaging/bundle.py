"""Build a folder that runs Bestpage without Python.

    python packaging/bundle.py --out DIR

Any Python must be able to parse this file, so that an old one gets as far as the message.
"""

import os
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("Bestpage needs Python 3.11 or newer, and this is " + sys.version.split()[0] + ".")

if __name__ == "__main__":
    from pathlib import Path

    checkout = Path(__file__).resolve().parents[1]
    sys.path[:0] = [os.fspath(checkout / "packaging"), os.fspath(checkout)]

    from bundle_steps import main

    sys.exit(main(checkout, sys.argv[1:]))
