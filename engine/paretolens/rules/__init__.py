"""Rules over the variables that tell selected designs from the rest."""
