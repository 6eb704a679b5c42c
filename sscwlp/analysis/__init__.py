"""Every figure that is reported about a plan, worked out once. The views only draw them."""
