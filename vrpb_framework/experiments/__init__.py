"""Generated days, comparisons, studies, and the processes that run them."""
