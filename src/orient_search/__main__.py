"""`python -m orient_search`."""

from orient_search.cli.app import main

if __name__ == "__main__":
    main()
