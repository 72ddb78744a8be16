"""`python main.py` is the same program as `fieldapp`."""

from fieldapp.cli import main

if __name__ == "__main__":
    main()
