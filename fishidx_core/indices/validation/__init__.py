"""Testing the models by their forecasts, and the answer by refits."""
