"""The settings of the tuned method."""

T = dict(
    margin=6.0, window=2.0, share_min=0.02, share_max=0.1, grow=1.1, misses=10, shrink=0.66, plant=0.3,
    fresh0=0.0, fresh1=1.0, use0=3.0, period=10, mingap=1e-5, umin=0.03,
    r_share_min=0.01, r_share_max=0.1, r_grow=1.1, r_misses=15, r_shrink=0.66, r_period=50, r_umin=0.02,
    r_pace=0.1, r_patience=0.01, r_steps=1500, r_slice=50,
    pace=0.1, patience=0.05, steps=80, reliable=1, strong=4, strong_steps=15, keep=0.0, over=0.0,
    local=0.1, again=2, round_depth=1000,
)
