"""`python -m cmachine` is the `cmachine` command."""

from cmachine._cli.app import main

if __name__ == "__main__":
    main()
