"""Fast paths of the likelihood, each tested against the plain one."""
