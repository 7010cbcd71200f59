% Common nonterminals.
