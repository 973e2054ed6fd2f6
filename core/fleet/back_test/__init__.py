"""Would it have been right? Forecasts from past dates, against what then happened."""
