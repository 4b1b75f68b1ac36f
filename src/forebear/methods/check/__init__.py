"""Are these genotypes fit for the models? docs/check.md describes each part."""
