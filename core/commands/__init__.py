"""The command line. The commands are offered; these modules are internal."""
