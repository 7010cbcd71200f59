% Finding and counting subterms.
