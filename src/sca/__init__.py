"""The Sine Cosine Algorithm and its variants."""
