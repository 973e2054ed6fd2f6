"""The layers of the engine model."""
