"""The recipe that a result carries, and the handlers that keep the result current."""
