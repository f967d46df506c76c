"""A verdict on every claim of Nasrabadi, Yaghoobi and Mashinchi (2010). Run it as `python -m proofs_checks`."""
