"""Chains over the parameters alone, with genealogies summed out by importance sampling."""
