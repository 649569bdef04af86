"""The formats of programs that fit admixture graphs."""
