"""What the methods have in common: the board, the crew, the LP and the tree."""
