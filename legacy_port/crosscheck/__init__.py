"""Building the reference, comparing outputs, verifying the port and archiving runs."""
