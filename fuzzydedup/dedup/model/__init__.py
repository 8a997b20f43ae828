"""Stage 5: a Fellegi-Sunter mixture, learned with no labels, that scores pairs."""
