"""`python -m pplab` is the `pplab` command."""

from pplab.course.cli import main

raise SystemExit(main())
