"""The model, its Kalman filter and its Fisher information: §1 and §3."""
