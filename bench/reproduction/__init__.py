"""The experiments of Hans and Raasch, through the riata command."""
