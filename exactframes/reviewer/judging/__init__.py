"""The finding for one link: proofs, other readings, assumptions and edits."""
