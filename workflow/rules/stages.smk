# simulate → estimate → filter → check → plot, for every paper.
# Later stages come first, so that few batches of paths are on disk at a time.


@cache
def measuring_code(paper):
    engine = ["hiddenstate.replication.engine.stages"]
    return sources.measuring_code([*engine, *catalogue(paper).measuring_modules])


def stage_code(wildcards):
    return measuring_code(wildcards.paper).files + JOB_CODE


def stage_fingerprint(wildcards):
    return measuring_code(wildcards.paper).fingerprint


def stage_config(wildcards):
    return CONFIG.for_paper(wildcards.paper)


rule simulate:
    input:
        code=stage_code,
    output:
        temp("build/{paper}/paths-{batch}.pickle"),
    log:
        "build/logs/{paper}/simulate-{batch}.log",
    resources:
        mem_mb=lambda wildcards: megabytes(wildcards.paper, "simulate"),
        runtime=lambda wildcards: minutes(wildcards.paper, "simulate"),
    params:
        config=stage_config,
        fingerprint=stage_fingerprint,
    run:
        run_job(
            rule,
            [],
            output,
            log,
            paper=wildcards.paper,
            batch=int(wildcards.batch),
            config=params.config,
        )


rule estimate:
    input:
        batches=rules.simulate.output,
        code=stage_code,
    output:
        temp("build/{paper}/estimates-{batch}.pickle"),
    log:
        "build/logs/{paper}/estimate-{batch}.log",
    priority: 1
    resources:
        mem_mb=lambda wildcards: megabytes(wildcards.paper, "estimate"),
        runtime=lambda wildcards: minutes(wildcards.paper, "estimate"),
    params:
        config=stage_config,
        fingerprint=stage_fingerprint,
    run:
        run_job(rule, input.batches, output, log, paper=wildcards.paper, config=params.config)


rule filter:
    input:
        batches=[*rules.simulate.output, *rules.estimate.output],
        code=stage_code,
    output:
        "build/{paper}/measured-{batch}.pickle",
    log:
        "build/logs/{paper}/filter-{batch}.log",
    priority: 2
    resources:
        mem_mb=lambda wildcards: megabytes(wildcards.paper, "filter"),
        runtime=lambda wildcards: minutes(wildcards.paper, "filter"),
    params:
        config=stage_config,
        fingerprint=stage_fingerprint,
    run:
        run_job(rule, input.batches, output, log, paper=wildcards.paper, config=params.config)


for paper in PAPERS:

    rule:
        name:
            f"check_{paper}"
        input:
            batches=expand(
                rules.filter.output, paper=paper, batch=range(getattr(CONFIG, paper).batches)
            ),
            code=sources.of_paper(paper),
            judging=sources.of_modules("replication.judging.examination") + JOB_CODE,
        output:
            tables=described(paper, tables(paper), catalogue(paper).table_captions),
            settings=f"results/{paper}/settings.json",
            stamp=touch(f"build/{paper}/checked"),
        log:
            f"build/logs/{paper}/check.log",
        priority: 3
        resources:
            mem_mb=megabytes(paper, "check"),
            runtime=minutes(paper, "check"),
        params:
            paper=paper,
            config=CONFIG.for_paper(paper),
            rules=CONFIG.rules.model_dump_json(),
        run:
            run_job("check", input.batches, [*output.tables, output.settings], log, **params)

    rule:
        name:
            f"plot_{paper}"
        input:
            tables(paper),
            f"results/{paper}/settings.json",
            sources.of_paper(paper) + JOB_CODE,
        output:
            figures(paper, "pdf"),
            described(paper, figures(paper, "png"), catalogue(paper).figure_captions),
        log:
            f"build/logs/{paper}/plot.log",
        priority: 3
        resources:
            mem_mb=megabytes(paper, "plot"),
            runtime=minutes(paper, "plot"),
        params:
            paper=paper,
        run:
            run_job("plot", [], output, log, **params)

    rule:
        name:
            paper
        input:
            paper_target(paper),
            [f"notebooks/{paper}.ipynb"] * (paper in NOTEBOOKS),
