"""Problems, their solutions and their certificates."""
