"""Common variants of RLS that the paper does not treat: what each minimises or bounds."""
