"""`python -m exactfsclp`."""

import sys

from exactfsclp._cli import main

if __name__ == "__main__":
    sys.exit(main())
