"""Other solvers behind the signature of `solve_fast`, so that campaigns can run them.

Each runs in a process of its own, which also keeps OR-Tools' copy of HiGHS apart from highspy's.
"""

SOLVERS = {
    "pop-s-b": "bench.baselines.partial_order:solve",
    "poph-s-b": "bench.baselines.partial_order:solve",
    "cp": "bench.baselines.cp_sat:solve",
    "cp-cliques": "bench.baselines.cp_sat:solve",
    "ip": "bench.baselines.highs_ip:solve",
}

NETWORK_SOLVERS = {
    "cp-windows": "bench.baselines.cp_sat_windows:solve",
    "pysat": "bench.baselines.plain_sat:solve",
}
