"""What observed data of every kind share: options for reading, labels, and stored counts."""
