"""The coalescent and the drift model: fit networks to data, and give the margin between two."""
