"""Works out what someone's own tables mean."""
