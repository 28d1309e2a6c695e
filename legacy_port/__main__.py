"""`python -m legacy_port` is `legacy-port`."""

from legacy_port.cli.main import main

if __name__ == "__main__":
    main()
