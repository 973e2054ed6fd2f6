"""What each column of a table is for, and its cells read and checked as that."""
