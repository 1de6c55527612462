"""`python -m marinica` is the `marinica` command."""

from .cli import main

if __name__ == "__main__":
    main()
