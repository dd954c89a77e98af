import sys

from ldpc_rig.cli import main

sys.exit(main())
