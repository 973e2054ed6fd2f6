"""Which units the records put in the fleet, as of when, and at what rates."""
