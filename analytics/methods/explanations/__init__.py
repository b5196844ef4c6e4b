"""The employer's explanations, one after another, by conditional logistic regression."""
