"""`python main.py` is the same program as `fieldapp`."""

import sys

if __name__ == "__main__":
    if sys.argv[1:2] == ["--read-file"]:
        # A bundle has no Python to call, so it starts itself to read a workbook.
        from fieldapp.exchange.reading import worker

        worker.main(sys.argv[2:])
    else:
        from fieldapp.cli import main

        main()
