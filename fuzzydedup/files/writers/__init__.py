"""From rows to a file that is whole or absent."""
