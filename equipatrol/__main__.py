"""`python -m equipatrol` is the `equipatrol` command."""

from equipatrol.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
