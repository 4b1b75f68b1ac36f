"""Microsatellites simulated on an ancestry's genealogies, and counted for their statistics."""
