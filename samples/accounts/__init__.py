"""People, their roles and their credentials. Their pages belong to the site."""
