"""The entry point of `orient-search` and `python -m orient_search`."""

import sys


def main() -> None:
    try:
        from orient_search.cli import app

        app.main()
    except KeyboardInterrupt:
        # Ctrl-C while the program was still loading.
        sys.exit(130)


if __name__ == "__main__":
    main()
