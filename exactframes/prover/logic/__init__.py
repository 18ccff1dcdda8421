"""Proofs of statements with logic, the Loewner order, rank or spectra in them."""
