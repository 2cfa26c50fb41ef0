"""What each formula is for: a claim, a definition, a condition, or an equation that is no identity."""
