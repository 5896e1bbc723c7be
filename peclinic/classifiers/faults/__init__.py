"""What is in the signal and is not of the brain: faulty electrodes, and the heartbeat."""
