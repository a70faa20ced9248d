#!/usr/bin/env python3
"""The `ninefold` command, for use in a clone."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    environment = Path(__file__).resolve().parent / ".venv"
    python = environment / "bin" / "python"
    if sys.prefix == sys.base_prefix and python.exists():
        os.execv(python, [str(python), *sys.argv])

    from config.cli import main

    sys.exit(main())
