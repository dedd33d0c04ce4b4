"""Run the command line as `python -m aislewright`."""

import sys

from aislewright.cli import main

sys.exit(main())
