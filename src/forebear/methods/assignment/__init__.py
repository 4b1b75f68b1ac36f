"""Where individuals came from, and which are migrants: the work of GeneClass."""
