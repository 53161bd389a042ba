"""Costly work. It goes into the store, which is no rule's output; a job leaves only a receipt."""


rule compile_kernels:
    """Compile the Numba kernels once, ahead of the jobs that share them."""
    output:
        layout.KERNELS,
    log:
        layout.LOGS / "compile_kernels.log",
    threads: 1
    priority: 20
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{JOB} compile " + LOGGED


rule simulate_curves:
    """Monte Carlo sweeps of error rates."""
    input:
        kernel_inputs,
    output:
        layout.receipt("{name}"),
    wildcard_constraints:
        name=names_of("simulate_curves"),
    log:
        layout.LOGS / "simulate_curves_{name}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=240,
    shell:
        "{JOB} compute {wildcards.name} " + LOGGED


rule simulate_sionna:
    """Coded sweeps on Sionna's decoder."""
    output:
        layout.receipt("{name}"),
    wildcard_constraints:
        name=names_of("simulate_sionna"),
    log:
        layout.LOGS / "simulate_sionna_{name}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=1440,
    shell:
        "{JOB} compute {wildcards.name} " + LOGGED


rule compare_decoders:
    """The same frames through both decoders. Fails if they disagree."""
    input:
        kernel_inputs,
    output:
        layout.receipt("{name}"),
    wildcard_constraints:
        name=names_of("compare_decoders"),
    log:
        layout.LOGS / "compare_decoders_{name}.log",
    threads: 1
    priority: 10
    resources:
        mem_mb=1000,
        runtime=30,
    shell:
        "{JOB} compute {wildcards.name} " + LOGGED


rule integrate_rates:
    """Information rates, bounds and limits."""
    output:
        layout.receipt("{name}"),
    wildcard_constraints:
        name=names_of("integrate_rates"),
    log:
        layout.LOGS / "integrate_rates_{name}.log",
    threads: 1
    priority: 10
    resources:
        mem_mb=500,
        runtime=60,
    shell:
        "{JOB} compute {wildcards.name} " + LOGGED
