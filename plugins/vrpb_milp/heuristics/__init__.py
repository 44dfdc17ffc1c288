"""Good plans without a proof, for the models to beat."""
