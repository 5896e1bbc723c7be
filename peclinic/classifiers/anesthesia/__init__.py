"""The pretrained anesthesia classifier: epochs, then states, then a review."""
