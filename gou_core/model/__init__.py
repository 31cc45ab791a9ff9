"""The process dX = (Σ μ_k φ_k(t) − α X) dt + σ dW: its basis, its data, and paths from it."""
