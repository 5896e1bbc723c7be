"""The pretrained seizure detector: measures, features, networks, candidates, review."""
