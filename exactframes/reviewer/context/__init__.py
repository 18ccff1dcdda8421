"""What a document has declared, defined and assumed by the time that a link is reached."""
