import sys

from cgm.cli.main import main

sys.exit(main())
