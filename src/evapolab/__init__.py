"""evapolab."""
