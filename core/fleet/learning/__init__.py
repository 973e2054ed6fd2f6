"""From a project's records and choices to the life that its forecasts rest on."""
