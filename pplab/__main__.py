"""`python -m pplab` is the `pplab` command."""

from pplab_teacher.cli import main

raise SystemExit(main())
