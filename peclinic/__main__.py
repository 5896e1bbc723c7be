import sys

from peclinic.cli import main

sys.exit(main())
