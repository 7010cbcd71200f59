% Built-in predicates that are written in Prolog. The trace does not show their insides.
