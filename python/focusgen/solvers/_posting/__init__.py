"""What the adapters share. It imports no solver."""
