"""The named and the fresh problems, and the seeded draws behind them."""
