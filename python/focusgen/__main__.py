import sys

from focusgen.cli import main

sys.exit(main())
