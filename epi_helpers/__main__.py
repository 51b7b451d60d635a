"""`python -m epi_helpers` is `epi-companion`."""

from .cli.main import main

raise SystemExit(main())
