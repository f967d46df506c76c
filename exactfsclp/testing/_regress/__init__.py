"""Running another solver over many problems."""
