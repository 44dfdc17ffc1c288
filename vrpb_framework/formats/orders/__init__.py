"""Tables of orders, as people keep them."""
