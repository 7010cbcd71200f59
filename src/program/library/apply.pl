% Applying a goal to the elements of lists.
