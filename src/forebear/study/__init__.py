"""The study file as typed, validated objects."""
