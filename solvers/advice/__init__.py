"""The words of a result: what was proved, what conflicts, and what holds a design back."""
