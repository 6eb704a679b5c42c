"""What each table holds: sites, lanes, settings, or nothing of ours."""
