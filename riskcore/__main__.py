"""``python -m riskcore`` is the ``riskcore`` command."""

from riskcore.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
