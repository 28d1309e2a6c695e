"""The command line. Nothing here is a public Python interface, and nothing imports it."""
