"""E-mail addresses and phones, which fill the columns of their kind."""
