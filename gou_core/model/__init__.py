"""The process dX = (Σ μ_k φ_k(t) − α X) dt + σ dW as a regression, and paths simulated from it.

The model is that of Chen, Mamon and Davison (2016). The code writes one Euler step as x_{i+1} =
keep × x_i + push + noise, where pull = αΔt, keep = 1 − pull, and push = Σ μ_k φ_k Δt.
"""
