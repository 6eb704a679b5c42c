"""Work that is done in another process, so that it can neither hold up the keys nor outlive them."""
