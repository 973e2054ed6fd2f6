"""Work orders, and the lists of assets and parts that go with them."""
