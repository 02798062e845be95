"""Corporate actions: which notices belong together, what members hold on each, and what is owed next."""
