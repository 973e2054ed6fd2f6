"""What inspecting, replacing and sharing usage would change."""
