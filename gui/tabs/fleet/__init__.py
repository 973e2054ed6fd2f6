"""The Fleet tab: which units fail next, how many, and what to do about it."""
