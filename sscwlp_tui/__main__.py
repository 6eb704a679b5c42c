"""`python -m sscwlp_tui` is the `sscwlp` command."""

from sscwlp_tui.cli.app import main

if __name__ == "__main__":
    main()
