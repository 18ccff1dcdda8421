"""`python -m exactframes`."""

from exactframes.cli import main

if __name__ == "__main__":
    main()
