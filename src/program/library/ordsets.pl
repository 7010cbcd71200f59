% Sets as ordered lists.
