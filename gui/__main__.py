"""`python -m gui`, and the entry point of the executable."""

import sys

from gui.launcher import main

sys.exit(main())
