import sys

from cellstudio.cli import main

sys.exit(main())
