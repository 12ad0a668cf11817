"""What the methods share: AICc and averaging, convergence, and forecast scores."""
