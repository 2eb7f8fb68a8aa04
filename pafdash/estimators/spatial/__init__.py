"""The spatial depletion model of Cadigan, Wade and Nielsen (2017). Equation numbers are that paper's.

`estimator` declares it, and `fitting` runs it. From the bottom up: `seasons` and `fields` give the likelihood and its
derivatives, `joint` and `strips` factor its Hessian, `laplace` integrates out the random effects, and `search` finds
the parameters, θ. A season is one cell in one year.
"""
