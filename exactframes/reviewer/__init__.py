"""Reviews a document: displays, notation, context, links, findings."""
