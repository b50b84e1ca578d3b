"""`python -m evapolab`, for when the command is not on the PATH."""

from evapolab.cli import main

if __name__ == "__main__":
    main()
