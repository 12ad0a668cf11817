import sys

from fishidx_core.cli import main

sys.exit(main())
