"""``python -m fuzzydedup``."""

from fuzzydedup.cli.app import main

main()
