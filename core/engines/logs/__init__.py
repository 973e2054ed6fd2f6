"""Tables to engine logs."""
