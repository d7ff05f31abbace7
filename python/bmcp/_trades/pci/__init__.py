"""Physical cell identities for LTE and NR."""
