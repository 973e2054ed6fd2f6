"""The Sampler tab: the posterior by quadrature, Metropolis and NUTS."""
