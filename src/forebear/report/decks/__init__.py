"""The lecture decks, regenerated: a page for each, and the scoreboard over them all."""
