"""What `exactfsclp.testing.strategies` offers."""
