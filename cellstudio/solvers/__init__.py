"""The search methods and the proof. Importing this package loads no kernel."""
