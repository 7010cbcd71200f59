% Lists of Key-Value pairs.
