"""`python -m exactframes.checker FILE...` needs nothing but the standard library."""

import sys

from exactframes.checker.command import recheck

sys.exit(recheck(sys.argv[1:]) if sys.argv[1:] else "usage: exactframes.checker CERTIFICATE...")
