"""The views that answer for the shop floor: Flow, Bottlenecks, Volume and Load."""
