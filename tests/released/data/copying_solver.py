"""A solver whose answer to every problem is the file that it is given."""

import sys
from pathlib import Path

print(Path(sys.argv[1]).read_text(encoding="utf-8"))
