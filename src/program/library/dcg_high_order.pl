% Nonterminals that take nonterminals.
