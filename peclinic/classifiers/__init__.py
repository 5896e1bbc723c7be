"""Pretrained classifiers: features, models, training and scoring."""
